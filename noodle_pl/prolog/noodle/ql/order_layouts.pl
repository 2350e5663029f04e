:- module(noodle_order_layouts,
          [ load_order/3,               % +State, +Name, -Order
            store_order/3,              % +State, +Order, +Lists
            admits/3,                   % +Order, +Offset, +Element
            placing_variables/3,        % +Order, +Element, -Variables
            touches/4                   % +Order, +Values, +Element, +Next
          ]).
:- use_module('../dl/list_cells').
:- use_module('../io/faults').
:- use_module(schedule_orders).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nextto/3, nth0/3, subtract/3]).
:- use_module(library(pairs), [pairs_keys/2, pairs_keys_values/3, pairs_values/2]).

/** <module> How a configuration holds an order

An order is order(Layout, Elements, FirstNumber, Lists). Layout is one of these, where First is an
array's first variable.

  - cells(First, Elements, Numbers), for an array of lists.
  - successors(First, Low, Global, Heads, Visits), under `circuit` or `subcircuit`. Each head starts
    a list, and Visits is the order in which the circuit meets them.
  - positions(First), for a permutation.
  - schedule(_), of schedule_orders.pl.
*/

%!  load_order(+State, +Name, -Order) is semidet.

load_order(state(Instance, Values, _, _), Name, Order) :-
    (   Instance:decision(Name, First, Last, _, Domain)
    ->  findall(Value, ( between(First, Last, Variable), arg(Variable, Values, Value) ), Own),
        (   layout(Instance, Name, First-Last, Domain, Layout)
        ->  read_order(Layout, Own, Order)
        ;   no_order(Name)
        )
    ;   find_schedule(Instance, Name, Schedule)
    ->  read_schedule(Schedule, Values, Elements, Lists),
        Order = order(schedule(Schedule), Elements, 1, Lists)
    ;   no_order(Name)
    ).

no_order(Name) :-
    fault(type, Name, "expected an array of lists, of successors under circuit or subcircuit, or \c
                       a permutation under all_different; or else, in the Prolog engine, a type of \c
                       disjunctive constraints with fixed durations and machines", []).

layout(Instance, Name, First-_, _, cells(First, Elements, Numbers)) :-
    Instance:lists(Name, Elements, Numbers).
layout(Instance, _, First-Last, _, successors(First, Low, Global, Heads, _)) :-
    Array = successors(First, Last, Low),
    member(Global, [circuit, subcircuit]),
    Constraint =.. [Global, Array],
    Instance:constraint(_, _, Constraint, _),
    (   Instance:constraint(_, _, route_capacity(Array, Heads, _, _), _), Heads \== []
    ->  true
    ;   Heads = [Low]
    ).
layout(Instance, _, First-Last, Domain, positions(First)-(Low-High)) :-
    Instance:domain(Domain, Low, High),
    High - Low =:= Last - First,
    findall(v(Variable)-_, between(First, Last, Variable), Items),
    Instance:constraint(_, _, all_different(Items), _).

read_order(cells(First, Low-High, Numbers), Own, order(Layout, Elements, Number, Lists)) :-
    Layout = cells(First, Low-High, Numbers),
    Numbers = Number-_,
    findall(Element, between(Low, High, Element), Elements),
    cells_lists(Low-High, Numbers, Own, Lists).
read_order(positions(First)-(Low-High), Own, order(positions(First), Elements, 1, [Own])) :-
    findall(Element, between(Low, High, Element), Elements),
    msort(Own, Elements).
read_order(Layout, Own, order(Layout, Elements, 1, Lists)) :-
    Layout = successors(_, Low, Global, Heads, Visits),
    Heads = [Start|_],
    walk(Start, Low, Own, [], Tour),
    findall(Stop, ( nth0(Offset, Own, _), Stop is Low + Offset ), Stops),
    subtract(Stops, Tour, Missed),
    forall(member(Stop, Missed),
           ( Global == subcircuit, \+ memberchk(Stop, Heads), successor(Low, Own, Stop, Stop) )),
    routes(Tour, Heads, Routes),
    pairs_keys(Routes, Visits),
    keysort(Routes, Sorted),
    pairs_values(Sorted, Lists),
    subtract(Stops, Heads, Elements).

successor(Low, Own, Stop, Next) :-
    Offset is Stop - Low,
    nth0(Offset, Own, Next).

% Fails unless it comes back to where it began.
walk(Stop, Low, Own, Seen, Tour) :-
    (   memberchk(Stop, Seen)
    ->  append(_, [Stop], Seen),
        Tour = []
    ;   Tour = [Stop|Rest],
        successor(Low, Own, Stop, Next),
        walk(Next, Low, Own, [Stop|Seen], Rest)
    ),
    !.

routes([], _, []).
routes([Head|Tour], Heads, [Head-List|Routes]) :-
    once(( append(List, Rest, Tour), ( Rest = [Next|_] -> memberchk(Next, Heads) ; true ) )),
    routes(Rest, Heads, Routes).

%!  store_order(+State, +Order, +Lists) is semidet.
%
%   Lists replace those of Order. Fails if they are `refused`, or no configuration holds them.

store_order(State, order(Layout, Elements, _, _), Lists) :-
    Lists \== refused,
    assignments(Layout, Elements, Lists, Pairs),
    maplist(assign(State), Pairs, _).

assign(State, Variable-Value, _) :-
    noodle_machine:set(State, Variable, Value).

assignments(cells(First, Elements, Numbers), _, Lists, Pairs) :-
    lists_cells(Elements, Numbers, Lists, Cells),
    foldl(from_first, Cells, Pairs, First, _).
assignments(positions(First), _, [List], Pairs) :-
    foldl(from_first, List, Pairs, First, _).
assignments(successors(First, Low, _, Heads, Visits), Elements, Lists, Pairs) :-
    pairs_keys_values(Routes, Heads, Lists),
    findall([Head|List], ( member(Head, Visits), memberchk(Head-List, Routes) ), Parts),
    Visits = [Start|_],
    append(Parts, Tour),
    append(Tour, [Start], Closed),
    subtract(Elements, Tour, Loops),
    findall(Variable-Next,
            ( ( nextto(Stop, Next, Closed) ; member(Stop, Loops), Next = Stop ),
              Variable is First + Stop - Low ),
            Pairs).
assignments(schedule(Schedule), _, Lists, Pairs) :-
    earliest_times(Schedule, Lists, Pairs).

from_first(Value, Variable-Value, Variable, Next) :-
    Next is Variable + 1.

%!  admits(+Order, +Offset, +Element) is semidet.
%
%   Element may be in the list with that offset, or in none if that is `out`.

admits(order(Layout, _, _, Lists), Offset, Element) :-
    (   Layout = schedule(_)
    ->  integer(Offset),
        nth0(Offset, Lists, List),
        memberchk(Element, List)
    ;   Offset == out
    ->  ( Layout = cells(_, _, _) -> true ; Layout = successors(_, _, subcircuit, _, _) )
    ;   true
    ).

%!  placing_variables(+Order, +Element, -Variables) is det.

placing_variables(order(Layout, _, _, Lists), Element, Variables) :-
    findall(Variable, placing(Layout, Lists, Element, Variable), Variables).

placing(cells(First, Low-High, _), _, Element, Variable) :-
    between(0, 3, Part),
    Variable is First + Part * (High - Low + 1) + Element - Low.
placing(successors(First, Low, _, _, _), _, Element, Variable) :-
    Variable is First + Element - Low.
placing(positions(First), [List], Element, Variable) :-
    nth0(Offset, List, Element),
    Variable is First + Offset.
placing(schedule(Schedule), _, Element, Variable) :-
    task(Schedule, Element, Variable, _).

%!  touches(+Order, +Values, +Element, +Next) is semidet.
%
%   Where elements are tasks, Next starts just as Element ends.

touches(order(Layout, _, _, _), Values, Element, Next) :-
    (   Layout = schedule(Schedule)
    ->  task(Schedule, Element, Start, Duration),
        task(Schedule, Next, Later, _),
        arg(Start, Values, From),
        arg(Later, Values, To),
        From + Duration =:= To
    ;   true
    ).
