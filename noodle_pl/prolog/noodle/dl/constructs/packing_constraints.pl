:- module(noodle_packing_constraints, []).
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nextto/3, nth1/3, same_length/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').

/** <module> Tasks on a resource, and rectangles in the plane

Once ground, each task or rectangle is a row: one item from each of the constraint's lists.
*/

lists(Terms, Scope, Lists) :-
    maplist(list(Scope), Terms, Lists).

list(Scope, Term, List) :-
    check_list(Term, Scope, List).

rows(Name, Context, Lists, Rows) :-
    maplist(ground_list(Context), Lists, [First|Others]),
    (   maplist(same_length(First), Others)
    ->  findall(Row, ( nth1(N, First, _), maplist(nth1(N), [First|Others], Row) ), Rows)
    ;   fault(data, Name, "expected lists of one length", [])
    ).

row_values(Valuation, Rows, Values) :-
    maplist(maplist(value_of(Valuation)), Rows, Values).

% cumulative

noodle_dl:usage(cumulative, constraint, "cumulative(Starts, Durations, Demands, Limit)").
noodle_dl:check(cumulative, [S0, D0, R0, Limit0], Scope, cumulative(S, D, R, Limit)) :-
    lists([S0, D0, R0], Scope, [S, D, R]),
    check_expression(Limit0, Scope, Limit).
noodle_dl:ground(cumulative(S, D, R, Limit0), Context, cumulative(Tasks, Limit), Reads) :-
    rows(cumulative, Context, [S, D, R], Tasks),
    ground_expression(Context, Limit0, Limit),
    append([[Limit]|Tasks], Reads).
noodle_dl:violation(cumulative(Rows, Limit0), Valuation, Violation) :-
    row_values(Valuation, [[Limit0]|Rows], [[Limit]|Tasks]),
    findall(Time, ( member([S, D, _], Tasks), ( Time = S ; Time is S + D ) ), Times0),
    sort(Times0, Times),
    aggregate_all(sum((To - From) * max(0, Use - max(0, Limit))),
                  ( nextto(From, To, Times), use_at(From, Tasks, Use) ),
                  Violation).

use_at(Time, Tasks, Use) :-
    aggregate_all(sum(max(0, R)), ( member([S, D, R], Tasks), S =< Time, Time < S + D ), Use).

% disjunctive

noodle_dl:usage(disjunctive, constraint,
                "disjunctive(Starts, Durations) or disjunctive(Starts, Durations, Present)").
noodle_dl:check(disjunctive, Terms, Scope, Checked) :-
    ( Terms = [_, _] ; Terms = [_, _, _] ),
    lists(Terms, Scope, Lists),
    Checked =.. [disjunctive|Lists].
noodle_dl:ground(Checked, Context, cumulative(Tasks, 1), Reads) :-
    Checked =.. [disjunctive|Lists],
    rows(disjunctive, Context, Lists, Rows),
    maplist(unit_task, Rows, Tasks),
    append(Tasks, Reads).

unit_task([S, D|Rest], [S, D, Demand]) :-
    ( Rest = [Present] -> fold(\=, [Present, 0], Demand) ; Demand = 1 ).

% diffn

noodle_dl:usage(diffn, constraint, "diffn(Xs, Ys, Widths, Heights)").
noodle_dl:check(diffn, [X0, Y0, W0, H0], Scope, diffn(X, Y, W, H)) :-
    lists([X0, Y0, W0, H0], Scope, [X, Y, W, H]).
noodle_dl:ground(diffn(X, Y, W, H), Context, diffn(Boxes), Reads) :-
    rows(diffn, Context, [X, Y, W, H], Boxes),
    append(Boxes, Reads).
noodle_dl:violation(diffn(Rows), Valuation, Violation) :-
    row_values(Valuation, Rows, Boxes),
    aggregate_all(sum(max(0, min(min(X + W - P, P + U - X), min(Y + H - Q, Q + V - Y)))),
                  ( append(_, [[X, Y, W, H]|Later], Boxes), member([P, Q, U, V], Later) ),
                  Violation).
