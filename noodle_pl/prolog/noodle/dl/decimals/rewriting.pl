:- module(noodle_rewriting,
          [ declaration_scaled//3,      % +Scales, +Declaration0, -Declaration
            own_places/3,               % +Scales, +Expression, -Places
            held_places/3,              % +Scales, +Subject, -Places
            value_name/2                % +Expression, -Name
          ]).
:- use_module('../../io/syntax').
:- use_module('../../io/faults').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(assoc), [get_assoc/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> Declarations on decimals, rewritten on integers

A number with P decimal places is held times 10^P. Scales is scales(Held, Counts): the places of each
name and domain(Name), and the names that hold an integer variable's value. The notes are:

  - wish(Name, Places): held at so many places, Name would need no multiplying here;
  - pin(Name): Name must stay whole;
  - leaf(Violation, Time): the places of a constraint's violation, and of its start times;
  - objective(Places);
  - coarse(Name): whole start times meet durations that have decimals.
*/

%!  held_places(+Scales, +Subject, -Places) is det.

held_places(scales(Held, _), Subject, Places) :-
    ( get_assoc(Subject, Held, Found) -> Places = Found ; Places = 0 ).

%!  own_places(+Scales, +Expression, -Places) is det.
%
%   The fewest places that hold Expression, or each item of a list, exactly.

own_places(Scales, Expression, Places) :-
    (   Expression = decimal(_, Places)
    ->  true
    ;   element(Expression, Name, _)
    ->  held_places(Scales, Name, Places)
    ;   Expression = A * B
    ->  own_places(Scales, A, Left),
        own_places(Scales, B, Right),
        Places is Left + Right
    ;   findall(Part, added(Expression, Part), Parts),
        common_places(Scales, Parts, Places)
    ).

common_places(Scales, Parts, Places) :-
    aggregate_all(max(P), ( P = 0 ; member(Part, Parts), own_places(Scales, Part, P) ), Places).

element(parameter(Name, Indices), Name, Indices).
element(variable(Name, Indices), Name, Indices).

% The parts that are in the same unit as the whole.
added(Expression, Part) :-
    alike(Expression, Parts, _, _),
    member(Part, Parts).
added(if(_, Then, Else), Part) :-
    member(Part, [Then, Else]).
added(nth(_, List), List).
added(sum_by(_, _, _, _, _, Item), Item).
added(for(_, Item), Item).

alike(A + B, [A, B], C + D, [C, D]).
alike(A - B, [A, B], C - D, [C, D]).
alike(A mod B, [A, B], C mod D, [C, D]).
alike(abs(A), [A], abs(B), [B]).
alike(sum(A), [A], sum(B), [B]).
alike(min(A), [A], min(B), [B]).
alike(max(A), [A], max(B), [B]).
alike(list(As), As, list(Bs), Bs).

%!  value_name(+Expression, -Name) is nondet.
%
%   The value of Expression is made of Name's, and not merely chosen by it.

value_name(Expression, Name) :-
    (   element(Expression, Own, _)
    ->  Name = Own
    ;   ( Expression = A * B -> member(Part, [A, B]) ; added(Expression, Part) ),
        value_name(Part, Name)
    ).

%!  declaration_scaled(+Scales, +Declaration0, -Declaration)// is det.

declaration_scaled(Scales, Declaration0, Declaration) -->
    declaration(Declaration0, Scales, Declaration).

declaration(domain(Name, Low0, High0, Place), Scales, domain(Name, Low, High, Place)) -->
    { held_places(Scales, domain(Name), Places) },
    (   { Places == 0 }
    ->  wholes(Scales, [Low0, High0], [Low, High])
    ;   each_at([Low0, High0], Scales, Places, [Low, High])
    ).
declaration(parameter(Name, Indices, Locals, Default0, Place), Scales,
            parameter(Name, Indices, Locals, Default, Place)) -->
    { countable(Scales, Indices), held_places(Scales, Name, Places) },
    ( { Default0 == none } -> { Default = none } ; at(Scales, Places, Default0, Default) ).
declaration(decision(Name, Indices, Domain, Place), Scales, decision(Name, Indices, Domain, Place)) -->
    { Domain = subsets(Universe) -> countable(Scales, [Universe|Indices]) ; countable(Scales, Indices) }.
declaration(lists(Name, Indices, Universe, Place), Scales, lists(Name, Indices, Universe, Place)) -->
    { countable(Scales, [Universe|Indices]) }.
declaration(derived(Name, Indices, Locals, Definition0, Place), Scales,
            derived(Name, Indices, Locals, Definition, Place)) -->
    { countable(Scales, Indices), held_places(Scales, Name, Places) },
    at(Scales, Places, Definition0, Definition).
declaration(constraint(Name, Body0, Arrays, Place), Scales, constraint(Name, Body, Arrays, Place)) -->
    constraint(Body0, Scales, Body).
declaration(objective(Sense, Expression0, Place), Scales, objective(Sense, Expression, Place)) -->
    together(Scales, [Expression0], [Expression], Places),
    [objective(Places)].

countable(Scales, Domains) :-
    (   member(Domain, Domains), \+ held_places(Scales, domain(Domain), 0)
    ->  fault(type, "the domain ~w has decimals, so it cannot number anything", [Domain])
    ;   true
    ).

% Expressions

% What is made of integer variables stays whole and is multiplied as one, so that the structure
% which an engine finds in it does not change.
at(Scales, Places, Expression0, Expression) -->
    (   { own_places(Scales, Expression0, 0),
          \+ is_list_form(Expression0),
          Scales = scales(_, Counts),
          value_name(Expression0, Name),
          get_assoc(Name, Counts, _) }
    ->  whole(Scales, Expression0, Whole),
        { shifted(Places, Whole, Expression) }
    ;   form(Expression0, Scales, Places, Expression)
    ).

is_list_form(list(_)).
is_list_form(for(_, _)).

each_at([], _, _, []) --> [].
each_at([First0|Rest0], Scales, Places, [First|Rest]) -->
    at(Scales, Places, First0, First),
    each_at(Rest0, Scales, Places, Rest).

together(Scales, Parts0, Parts, Places) -->
    { common_places(Scales, Parts0, Places) },
    each_at(Parts0, Scales, Places, Parts).

apart([], _, []) --> [].
apart([First0|Rest0], Scales, [First|Rest]) -->
    together(Scales, [First0], [First], _),
    apart(Rest0, Scales, Rest).

whole(Scales, Expression0, Expression) -->
    (   { own_places(Scales, Expression0, 0) }
    ->  { findall(pin(Name), value_name(Expression0, Name), Pins) },
        notes(Pins),
        form(Expression0, Scales, 0, Expression)
    ;   { ( value_name(Expression0, Name), \+ held_places(Scales, Name, 0) -> true ; Name = 'a number' ),
          fault(type, "~w has decimals, but an index, a count or a loop's range must be whole here; \c
                       X div 1 rounds X down", [Name]) }
    ).

wholes(_, [], []) --> [].
wholes(Scales, [First0|Rest0], [First|Rest]) -->
    whole(Scales, First0, First),
    wholes(Scales, Rest0, Rest).

notes([]) --> [].
notes([Note|Notes]) --> [Note], notes(Notes).

shifted(0, Expression, Expression) :- !.
shifted(Places, Expression, Shifted) :-
    Factor is 10 ^ Places,
    ( integer(Expression) -> Shifted is Factor * Expression ; Shifted = Factor * Expression ).

form(decimal(Digits, Own), _, Places, Number) --> !,
    { Number is Digits * 10 ^ (Places - Own) }.
form(Element0, Scales, Places, Expression) -->
    { element(Element0, Name, Indices0) }, !,
    wholes(Scales, Indices0, Indices),
    { functor(Element0, Kind, _),
      Element =.. [Kind, Name, Indices],
      held_places(Scales, Name, Own),
      Short is Places - Own,
      shifted(Short, Element, Expression) },
    ( { Short > 0 } -> [wish(Name, Places)] ; [] ).
form(A0 * B0, Scales, Places, Product) --> !,
    together(Scales, [A0], [A], Left),
    together(Scales, [B0], [B], Right),
    { Short is Places - Left - Right,
      (   sub_term(variable(_, _), A)
      ->  shifted(Short, B, Shifted), Product = A * Shifted
      ;   shifted(Short, A, Shifted), Product = Shifted * B
      ) }.
form(if(Test0, Then0, Else0), Scales, Places, if(Test, Then, Else)) --> !,
    apart([Test0], Scales, [Test]),
    each_at([Then0, Else0], Scales, Places, [Then, Else]).
form(nth(Position0, List0), Scales, Places, nth(Position, List)) --> !,
    whole(Scales, Position0, Position),
    at(Scales, Places, List0, List).
form(sum_by(Each0, Key0, Low0, High0, Wanted0, Item0), Scales, Places,
     sum_by(Each, Key, Low, High, Wanted, Item)) --> !,
    generators([Each0], Scales, [Each]),
    wholes(Scales, [Key0, Low0, High0, Wanted0], [Key, Low, High, Wanted]),
    at(Scales, Places, Item0, Item).
form(for(Generators0, Item0), Scales, Places, for(Generators, Item)) --> !,
    generators(Generators0, Scales, Generators),
    at(Scales, Places, Item0, Item).
form(Expression0, Scales, Places, Expression) -->
    { alike(Expression0, Parts0, Expression, Parts) }, !,
    each_at(Parts0, Scales, Places, Parts).
form(Expression0, Scales, Places, Expression) -->
    whole_result(Expression0, Scales, Whole),
    { shifted(Places, Whole, Expression) }.

% Comparisons, logic, counts, quotients, and the connectives of mso.
whole_result(Expression, _, Expression) -->
    { integer(Expression) ; Expression = local(_) }, !.
whole_result(Expression0, Scales, Expression) -->
    { Expression0 =.. [Function|Parts0] },
    (   { memberchk(Function, [and, or, implies]) }
    ->  apart(Parts0, Scales, Parts)
    ;   together(Scales, Parts0, Parts, _)
    ),
    { Expression =.. [Function|Parts] }.

generators([], _, []) --> [].
generators([in(Local, Low0, High0)|Rest0], Scales, [in(Local, Low, High)|Rest]) -->
    wholes(Scales, [Low0, High0], [Low, High]),
    generators(Rest0, Scales, Rest).
generators([where(Test0)|Rest0], Scales, [where(Test)|Rest]) -->
    apart([Test0], Scales, [Test]),
    generators(Rest0, Scales, Rest).

% Constraints

constraint(each(Generators0, Body0), Scales, each(Generators, Body)) --> !,
    generators(Generators0, Scales, Generators),
    constraint(Body0, Scales, Body).
constraint(all(Bodies0), Scales, all(Bodies)) --> !,
    constraints(Bodies0, Scales, Bodies).
constraint(holds(Test0), Scales, holds(Test)) --> !,
    { aggregate_all(max(P), ( P = 0 ; measured(Test0, Sides), common_places(Scales, Sides, P) ),
                    Places) },
    condition(Test0, Scales, Places, Test),
    [leaf(Places, 0)].
constraint(Body0, Scales, Body) -->
    { Body0 =.. [Name|Arguments0],
      ( units(Name, Units) -> true ; Units = [] ),
      unit_places(Scales, Units, Arguments0, time, Time),
      unit_places(Scales, Units, Arguments0, amount, Amount),
      ( memberchk(Name, [all_different, cardinality]) -> Places = 0 ; Places is Time + Amount ) },
    arguments(Arguments0, Units, Scales, [time-Time, amount-Amount], Arguments),
    { Body =.. [Name|Arguments] },
    [leaf(Places, Time)],
    (   { Units = [time|_], Time > 0, Arguments0 = [Starts|_], own_places(Scales, Starts, 0),
          value_name(Starts, Coarse), Scales = scales(_, Counts), get_assoc(Coarse, Counts, _) }
    ->  [coarse(Coarse)]
    ;   []
    ).

constraints([], _, []) --> [].
constraints([First0|Rest0], Scales, [First|Rest]) -->
    constraint(First0, Scales, First),
    constraints(Rest0, Scales, Rest).

% The comparisons whose violations add up to that of a condition, and so must share a unit.
measured(Test, Sides) :-
    Test =.. [Function, A, B],
    (   memberchk(Function, [=, <, =<, >, >=])
    ->  Sides = [A, B]
    ;   memberchk(Function, [and, or, implies]),
        ( Function \== (implies), measured(A, Sides) ; measured(B, Sides) )
    ).

condition(Test0, Scales, Places, Test) -->
    (   { Test0 = (A0 implies B0) }
    ->  apart([A0], Scales, [A]),
        condition(B0, Scales, Places, B),
        { Test = (A implies B) }
    ;   { Test0 =.. [Function, A0, B0], memberchk(Function, [and, or]) }
    ->  condition(A0, Scales, Places, A),
        condition(B0, Scales, Places, B),
        { Test =.. [Function, A, B] }
    ;   { measured(Test0, Sides0) }
    ->  each_at(Sides0, Scales, Places, Sides),
        { functor(Test0, Function, _), Test =.. [Function|Sides] }
    ;   apart([Test0], Scales, [Test])
    ).

% Of each argument. Those that are not listed are whole.
units(all_different, [amount]).
units(increasing, [amount]).
units(cardinality, [amount, amount]).
units(sliding_sum, [amount, whole, amount, amount]).
units(route_capacity, [whole, whole, amount, amount]).
units(on_sets, [whole, whole, amount, amount]).
units(cumulative, [time, time, amount, amount]).
units(disjunctive, [time, time]).
units(disjunctive_setups, [time, time, whole, whole, whole, whole, time]).
units(diffn, [time, time, time, time]).

unit_places(Scales, Units, Arguments, Unit, Places) :-
    findall(Argument, ( nth1(N, Units, Unit), nth1(N, Arguments, Argument) ), Alike),
    common_places(Scales, Alike, Places).

arguments([], _, _, _, []) --> [].
arguments([First0|Rest0], Units, Scales, Places, [First|Rest]) -->
    { Units = [Unit|Later] -> true ; Unit-Later = whole-[] },
    (   { atom(First0) }
    ->  { First = First0 }
    ;   { memberchk(Unit-Own, Places) }
    ->  at(Scales, Own, First0, First)
    ;   whole(Scales, First0, First)
    ),
    arguments(Rest0, Later, Scales, Places, Rest).
