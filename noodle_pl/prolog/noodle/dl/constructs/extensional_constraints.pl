:- module(noodle_extensional_constraints, []).
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').

/** <module> Constraints that a table of two dimensions spells out
*/

matrix(Name, scope(Model, _), parameter(Name, [])) :-
    (   memberchk(parameter(Name, [_, _], _, _, _), Model)
    ->  true
    ;   fault(type, Name, "expected the name of a parameter with two indices", [])
    ).

entry(Context, Name, Row, Column, Value) :-
    ground_expression(Context, parameter(Name, [Row, Column]), Value).

% table

noodle_dl:usage((table), constraint, "table(List, Rows)").
noodle_dl:check((table), [List0, Name], Scope, table(List, Rows)) :-
    check_list(List0, Scope, List),
    matrix(Name, Scope, Rows).
noodle_dl:ground(table(List, parameter(Name, [])), Context, table(Items, Rows), Items) :-
    ground_list(Context, List, Items),
    context_instance(Context, Instance),
    once(Instance:table(Name, _, [First-Last, Left-Right])),
    (   length(Items, Width), Width > 0, Width =:= Right - Left + 1
    ->  findall(Row,
                ( between(First, Last, I),
                  findall(Cell, ( between(Left, Right, J), entry(Context, Name, I, J, Cell) ), Row) ),
                Rows)
    ;   fault(data, (table), "expected one item for each column of ~w, and at least one", [Name])
    ).
noodle_dl:violation(table(Items, Rows), Valuation, Violation) :-
    maplist(value_of(Valuation), Items, Values),
    (   aggregate_all(min(Distance),
                      ( member(Row, Rows), foldl(add_difference, Row, Values, 0, Distance) ),
                      Least)
    ->  Violation = Least
    ;   Violation = 1
    ).

add_difference(A, B, Count0, Count) :-
    Count is Count0 + sign(abs(A - B)).

% regular. A step is step(State, Symbol, Next).

noodle_dl:usage(regular, constraint, "regular(Word, Next, First, Accepting)").
noodle_dl:check(regular, [Word0, Name, First0, Accepting0], Scope,
                regular(Word, Next, First, Accepting)) :-
    check_list(Word0, Scope, Word),
    matrix(Name, Scope, Next),
    check_fixed(First0, Scope, First),
    fixed_list(Accepting0, Scope, Accepting).
noodle_dl:ground(regular(Word, parameter(Name, []), First0, Accepting0), Context,
                 regular(Items, Steps, First, Accepting), Items) :-
    maplist(ground_list(Context), [Word, list([First0]), Accepting0], [Items, [First], Accepting]),
    context_instance(Context, Instance),
    once(Instance:table(Name, _, [Low-High, Left-Right])),
    (   member(State, [First|Accepting]), \+ between(Low, High, State)
    ->  fault(data, regular, "the state ~d is no first index of ~w", [State, Name])
    ;   findall(step(From, Symbol, To),
                ( between(Low, High, From),
                  between(Left, Right, Symbol),
                  entry(Context, Name, From, Symbol, To),
                  between(Low, High, To) ),
                Steps)
    ).
noodle_dl:violation(regular(Items, Steps, First, Accepting), Valuation, Violation) :-
    maplist(value_of(Valuation), Items, Symbols),
    foldl(read_symbol(Steps, First), Symbols, First-0, Last-Refused),
    ( memberchk(Last, Accepting) -> Violation = Refused ; Violation is Refused + 1 ).

read_symbol(Steps, First, Symbol, State-Refused0, Next-Refused) :-
    (   memberchk(step(State, Symbol, To), Steps)
    ->  Next-Refused = To-Refused0
    ;   Next = First,
        Refused is Refused0 + 1
    ).
