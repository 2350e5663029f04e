:- module(noodle_machine,
          [ install_clauses/2,          % +Clauses, -Code
            remove_code/1,              % +Code
            run_code/4                  % +Code, +Instance, +Start, -Neighbour
          ]).
:- use_module('../dl/arithmetic', [valuation/3]).
:- use_module('../dl/evaluation', [violated_between/4]).
:- use_module(formula_values).
:- use_module('../dl/layout').
:- use_module('../dl/network').
:- use_module(order_moves).
:- use_module(set_moves).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, member/2, reverse/2]).

/** <module> What compiled operators call

State is state(Instance, Values, Log, Waiting). Values has an argument for each decision
variable, Log lists the writes so far as Variable-OldValue, latest first, and Waiting holds each
relaxed(Variable) or relaxed(element(Order, Element)), and the goals that the finished neighbour must
pass. All change by setarg/3, so backtracking undoes a move.
*/

:- dynamic step/4.                      % Key, Outer, Loop, State

%!  install_clauses(+Clauses, -Code) is det.
%
%   Make the result of compile_body/2 runnable.

install_clauses(Clauses, code(Keys)) :-
    maplist(new_key, Clauses, Keys),
    maplist(assertz, Clauses).

new_key((step(Key, _, _, _) :- _), Key) :-
    flag(noodle_step, Key, Key + 1).

%!  remove_code(+Code) is det.

remove_code(code(Keys)) :-
    forall(member(Key, Keys), retractall(step(Key, _, _, _))).

%!  run_code(+Code, +Instance, +Start:list, -Neighbour:list) is nondet.

run_code(code([Key|_]), Instance, Start, Neighbour) :-
    compound_name_arguments(Values, values, Start),
    State = state(Instance, Values, [], []),
    step(Key, [], [], State),
    arg(4, State, Waiting),
    refill(Waiting, State),
    forall(( member(Test, Waiting), Test \= relaxed(_) ), call(Test, State)),
    compound_name_arguments(Values, _, Result),
    Result \== Start,
    Neighbour = Result.

% The element that was relaxed last changes fastest, and after the elements the last variable.
refill(Waiting, State) :-
    arg(1, State, Instance),
    reverse(Waiting, InOrder),
    findall(Variable,
            ( member(relaxed(Relaxed), InOrder),
              integer(Relaxed),
              (   Instance:cell_of(Relaxed, _)
              ->  Instance:cell_of(Variable, Relaxed)
              ;   Variable = Relaxed
              ) ),
            Variables),
    maplist(any_value(State), Variables),
    findall(Element, ( member(relaxed(Element), InOrder), compound(Element) ), Elements),
    refill_elements(Elements, State).

any_value(State, Variable) :-
    set(State, Variable, _).

% Selectors

select_arc(state(Instance, _, _, _), Type, From, To) :-
    arc(Instance, Type, From, To).

select_variable(state(Instance, _, _, _), Array, Indices, Variable) :-
    Instance:decision(Array, First, Last, Dimensions, Domain),
    variable_ranges(Domain, Dimensions, Ranges, Width),
    (   var(Variable)
    ->  indices_offset(Ranges, Indices, Offset),
        Variable is First + Offset * Width
    ;   between(First, Last, Variable),
        Offset is (Variable - First) // Width,
        offset_indices(Ranges, Offset, Indices)
    ).

select_value(state(Instance, Values, _, _), Array, Variable, Value) :-
    (   var(Variable)
    ->  Instance:decision(Array, First, Last, _, _),
        between(First, Last, Variable)
    ;   true
    ),
    arg(Variable, Values, Value).

select_constant(state(Instance, _, _, _), Domain, Value) :-
    Instance:domain(Domain, Low, High),
    between(Low, High, Value).

arc_status(state(Instance, Values, _, _), Type, From, To, Status) :-
    arc(Instance, Type, From, To),
    valuation(Instance, Values, Valuation),
    (   arc_constraint(Instance, Type, From, To, Id),
        Instance:constraint(Id, _, Constraint, _),
        violated_between(Constraint, Valuation, From, To)
    ->  Status = violated
    ;   Status = satisfied
    ).

ensure(State, Test) :-
    arg(4, State, Tests),
    setarg(4, State, [Test|Tests]).

% Modifiers

set(State, Variable, Value) :-
    State = state(Instance, Values, Log, _),
    Instance:bounds(Variable, Low, High),
    between(Low, High, Value),
    arg(Variable, Values, Old),
    setarg(Variable, Values, Value),
    setarg(3, State, [Variable-Old|Log]).

swap(State, A, B) :-
    arg(2, State, Values),
    arg(A, Values, OfA),
    arg(B, Values, OfB),
    set(State, A, OfB),
    set(State, B, OfA).

flip(State, Variable, A, B) :-
    arg(2, State, Values),
    arg(Variable, Values, Old),
    (   Old == A
    ->  set(State, Variable, B)
    ;   Old == B,
        set(State, Variable, A)
    ).

parallel(State, Moves) :-
    arg(2, State, Values),
    maplist(assignments(Values), Moves, Lists),
    append(Lists, Assignments),
    maplist(assign(State), Assignments),
    forall(member(Variable-Value, Assignments), arg(Variable, Values, Value)).

assignments(_, set(Variable, Value), [Variable-Value]).
assignments(Values, swap(A, B), [A-OfB, B-OfA]) :-
    arg(A, Values, OfA),
    arg(B, Values, OfB).

assign(State, Variable-Value) :-
    set(State, Variable, Value).

% Combinators

round(closure(Key, Outer), Loop, State) :-
    step(Key, Outer, Loop, State),
    !.

for_each([], _, _).
for_each([Row|Rows], Body, State) :-
    ( round(Body, Row, State) -> true ; true ),
    for_each(Rows, Body, State).

iterate(Direction, Array, Start, Body, State) :-
    State = state(Instance, Values, _, _),
    once(Instance:decision(Array, First, Last, [Low-_], _)),
    Shift is First - Low,
    links(Direction, Values, First, Last, Shift, Links),
    visits(Values, Start, Visited),
    path(Start, Links, Visited, Path),
    along(Path, Start, Body, State).

links(forwards, Values, _, _, Shift, successors(Values, Shift)).
links(backwards, Values, First, Last, Shift, predecessors(Lowest)) :-
    functor(Lowest, lowest, Last),
    note_predecessors(First, Last, Values, Shift, Lowest).

note_predecessors(Variable, Last, Values, Shift, Lowest) :-
    (   Variable > Last
    ->  true
    ;   linked(successors(Values, Shift), Variable, Target),
        ( arg(Target, Lowest, Variable) -> true ; true ),
        Next is Variable + 1,
        note_predecessors(Next, Last, Values, Shift, Lowest)
    ).

linked(successors(Values, Shift), Variable, Next) :-
    arg(Variable, Values, Index),
    Next is Index + Shift.
linked(predecessors(Lowest), Variable, Next) :-
    arg(Variable, Lowest, Next),
    nonvar(Next).

path(Variable, Links, Visited, Path) :-
    (   linked(Links, Variable, Next),
        first_visit(Visited, Next)
    ->  Path = [Next|Rest],
        path(Next, Links, Visited, Rest)
    ;   Path = []
    ).

along([], _, _, _).
along([Current|Path], Previous, Body, State) :-
    (   round(Body, [Previous, Current], State)
    ->  along(Path, Current, Body, State)
    ;   true
    ).

breadth_first(Direction, Type, Root, Body, State) :-
    arg(2, State, Values),
    visits(Values, Root, Reached),
    expand([Root|Back], Back, breadth_first(Direction, Type, Reached, Body, State)).

% The queue is a difference list, empty when its front is its unbound back.
expand(Queue, _, _) :-
    var(Queue), !.
expand([From|Queue], Back0, Search) :-
    Search = breadth_first(Direction, Type, _, _, State),
    findall(To, adjacent(Direction, State, Type, From, To), Targets),
    foldl(cross(Search, From), Targets, Back0, Back),
    expand(Queue, Back, Search).

adjacent(forwards, State, Type, From, To) :- select_arc(State, Type, From, To).
adjacent(backwards, State, Type, From, To) :- select_arc(State, Type, To, From).

% A body that changes and relaxes nothing may as well fail: either way it leaves no trace.
cross(breadth_first(_, _, Reached, Body, State), From, To, Back0, Back) :-
    State = state(_, _, Mark, Waiting),
    (   first_visit(Reached, To),
        round(Body, [From, To], State),
        ( changed_since(Mark, State) -> true ; \+ arg(4, State, Waiting) )
    ->  Back0 = [To|Back]
    ;   Back0 = Back
    ).

changed_since(Mark, state(_, Values, Log, _)) :-
    writes_since(Log, Mark, [], Chronological),
    sort(1, @<, Chronological, Earliest),
    member(Variable-Old, Earliest),
    \+ arg(Variable, Values, Old),
    !.

writes_since(Log, Mark, Writes0, Writes) :-
    (   same_term(Log, Mark)
    ->  Writes = Writes0
    ;   Log = [Write|Earlier],
        writes_since(Earlier, Mark, [Write|Writes0], Writes)
    ).

visits(Values, Start, Visited) :-
    functor(Values, _, Size),
    functor(Visited, visited, Size),
    first_visit(Visited, Start).

first_visit(Visited, Variable) :-
    arg(Variable, Visited, Mark),
    var(Mark),
    Mark = visited.
