:- module(noodle_schedule_orders,
          [ find_schedule/3,            % +Instance, +Type, -Schedule
            read_schedule/4,            % +Schedule, +Values, -Elements, -Lists
            earliest_times/3,           % +Schedule, +Lists, -Pairs
            task/4                      % +Schedule, +Element, -Start, -Duration
          ]).
:- use_module('../dl/linear').
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(assoc), [assoc_to_list/2, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/2, member/2, nextto/3, nth0/3, select/3]).
:- use_module(library(pairs), [pairs_values/2]).

/** <module> The order behind disjunctive constraints

Each constraint is a list. Its elements are its tasks, numbered from 0 through all the constraints,
and an edit gives every start its earliest time. This reference covers tasks whose start is a
decision and whose duration is fixed; the native engine also takes choices and shared resources.

A schedule is schedule(Instance, Resources, Tasks, Arcs). A task is Start-Duration, and an arc
arc(From, To, Lag) says that the decision To is at least From plus Lag.
*/

%!  find_schedule(+Instance, +Type, -Schedule) is semidet.

find_schedule(Instance, Type, schedule(Instance, Resources, Tasks, Arcs)) :-
    once(Instance:constraint(_, Type, cumulative(_, _), _)),
    \+ Instance:constraint(_, _, setups(_, _), _),
    findall(Rows-Limit, Instance:constraint(_, _, cumulative(Rows, Limit), _), Constraints),
    maplist(unary_tasks(Instance), Constraints, Groups),
    foldl(numbers, Groups, Resources, 0, _),
    append(Groups, Tasks),
    findall(Arc, precedence(Instance, Arc), Arcs).

unary_tasks(Instance, Rows-1, Tasks) :-
    forall(member(Row, Rows),
           ( Row = [v(Start), Duration, Demand],
             Instance:bounds(Start, _, _),
             maplist(integer, [Duration, Demand]) )),
    findall(Start-Duration, ( member([v(Start), Duration, 1], Rows), Duration > 0 ), Tasks).

numbers(Tasks, Numbers, First, Next) :-
    length(Tasks, Count),
    Next is First + Count,
    Last is Next - 1,
    findall(Number, between(First, Last, Number), Numbers).

% From is `origin` for a release date.
precedence(Instance, arc(From, To, Lag)) :-
    Instance:constraint(_, _, violation(apply(max, [0, Excess])), _),
    linear(Instance, Excess, Terms, Lag),
    select(v(To)-(-1), Terms, Others),
    Instance:bounds(To, _, _),
    (   Others == []
    ->  From = origin
    ;   Others = [v(From)-1],
        Instance:bounds(From, _, _),
        Lag >= 0
    ).

%!  task(+Schedule, +Element, -Start, -Duration) is det.

task(schedule(_, _, Tasks, _), Element, Start, Duration) :-
    nth0(Element, Tasks, Start-Duration).

%!  read_schedule(+Schedule, +Values, -Elements, -Lists) is semidet.
%
%   Times that break a precedence are first pushed later, so the order never has a cycle.

read_schedule(Schedule, Values, Elements, Lists) :-
    Schedule = schedule(_, Resources, _, Arcs),
    append(Resources, Elements),
    findall(Variable-Time, ( timed(Schedule, Variable), arg(Variable, Values, Time) ), Pairs),
    findall(Arc, ( member(Arc, Arcs), Arc \= arc(origin, _, _) ), Between),
    pushed(Pairs, Between, Times),
    maplist(by_start(Schedule, Times), Resources, Lists).

timed(schedule(_, _, Tasks, Arcs), Variable) :-
    findall(Each,
            ( member(Each-_, Tasks) ; member(arc(From, To, _), Arcs), member(Each, [From, To]) ),
            All),
    sort(All, Distinct),
    member(Variable, Distinct),
    integer(Variable).

by_start(Schedule, Times, Elements, List) :-
    findall(Time-Element,
            ( member(Element, Elements), task(Schedule, Element, Start, _), get_assoc(Start, Times, Time) ),
            Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, List).

%!  earliest_times(+Schedule, +Lists, -Pairs) is semidet.
%
%   Pairs are Variable-Time. Fails if the lists and the precedences make a cycle.

earliest_times(Schedule, Lists, Pairs) :-
    Schedule = schedule(Instance, _, _, Fixed),
    findall(Arc,
            (   member(Arc, Fixed)
            ;   member(List, Lists),
                nextto(Element, Next, List),
                task(Schedule, Element, From, Lag),
                task(Schedule, Next, To, _),
                Arc = arc(From, To, Lag)
            ),
            Arcs),
    findall(Variable-Low, ( timed(Schedule, Variable), Instance:bounds(Variable, Low, _) ), Lows),
    pushed([origin-0|Lows], Arcs, Times),
    assoc_to_list(Times, All),
    once(select(origin-_, All, Pairs)).

% Bellman and Ford's passes. With no cycle they settle within one for each time.
pushed(Pairs, Arcs, Times) :-
    list_to_assoc(Pairs, Start),
    length(Pairs, Passes),
    settled(Passes, Arcs, Start, Times).

settled(Passes, Arcs, Times0, Times) :-
    foldl(push, Arcs, Times0, Times1),
    (   Times1 == Times0
    ->  Times = Times0
    ;   Passes > 0,
        Fewer is Passes - 1,
        settled(Fewer, Arcs, Times1, Times)
    ).

push(arc(From, To, Lag), Times0, Times) :-
    get_assoc(From, Times0, Time),
    get_assoc(To, Times0, Old),
    New is Time + Lag,
    ( New > Old -> put_assoc(To, Times0, New, Times) ; Times = Times0 ).
