:- module(noodle_packing_constraints, []).
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module('../item_lists').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nextto/3, nth1/3, same_length/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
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

noodle_dl:usage(cumulative, constraint,
                "cumulative(Starts, Durations, Demands, Limit), perhaps also with a list of who \c
                 is present").
noodle_dl:check(cumulative, [S0, D0, R0, Limit0], Scope, cumulative(S, D, R, Limit)) :-
    lists([S0, D0, R0], Scope, [S, D, R]),
    check_expression(Limit0, Scope, Limit).
noodle_dl:check(cumulative, [S0, D0, R0, Limit0, Present0], Scope, cumulative(S, D, R, Limit)) :-
    noodle_dl:check(cumulative, [S0, D0, R0, Limit0], Scope, cumulative(S, D, Demands, Limit)),
    check_list(Present0, Scope, Present1),
    mapped(Present1, Item, Item \= 0, Present),
    zipped(*, Present, Demands, R).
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
                "disjunctive(Starts, Durations), perhaps also with a list of who is present, \c
                 on(Machines, Domain) and setups(Kinds, Times)").
noodle_dl:check(disjunctive, [Starts0, Durations0|Options], Scope, Checked) :-
    lists([Starts0, Durations0], Scope, [Starts, Durations]),
    partition(is_option(on), Options, Machines, Others),
    partition(is_option(setups), Others, Setups, Presence0),
    memberchk(Presence0, [[], [_]]),
    lists(Presence0, Scope, Presence),
    (   Machines = [on(Chosen0, Range)]
    ->  check_list(Chosen0, Scope, Chosen),
        check_range(Range, Scope, Low, High),
        mapped(Chosen, Machine, Machine = local('#machine'), Here),
        ( Presence = [Present0] -> zipped(and, Present0, Here, Present) ; Present = Here ),
        one_resource(Setups, Scope, [Starts, Durations, Present], Each),
        Checked = each([in('#machine', Low, High)], Each)
    ;   Machines == [],
        one_resource(Setups, Scope, [Starts, Durations|Presence], Checked)
    ).
noodle_dl:ground(Checked, Context, cumulative(Tasks, 1), Reads) :-
    Checked =.. [disjunctive|Lists],
    rows(disjunctive, Context, Lists, Rows),
    maplist(unit_task, Rows, Tasks),
    append(Tasks, Reads).

is_option(Name, Term) :-
    compound(Term),
    compound_name_arity(Term, Name, _).

one_resource([], _, Lists, Checked) :-
    Checked =.. [disjunctive|Lists].
one_resource([setups(Kinds0, Table)], Scope, [Starts, Durations|Presence],
             disjunctive_setups(Starts, Durations, Present, Kinds, Low, High, Times)) :-
    ( Presence = [Present] -> true ; mapped(Starts, _, 1, Present) ),
    fixed_list(Kinds0, Scope, Kinds),
    (   arg(1, Scope, Model), memberchk(parameter(Table, [Domain, _], _, _, _), Model)
    ->  check_range(Domain, Scope, Low, High),
        check_list(Table, Scope, Times)
    ;   fault(type, Table, "expected the name of a parameter with two indices", [])
    ).

unit_task([S, D|Rest0], [S, D, Demand|Rest]) :-
    ( Rest0 = [Present|Rest] -> fold(\=, [Present, 0], Demand) ; Demand-Rest = 1-[] ).

% With set-up times a task's row ends in its kind, and each time is From-To-Time.
noodle_dl:ground(disjunctive_setups(S, D, P, K, Low0, High0, Times0), Context,
                 setups(Tasks, Times), Reads) :-
    rows(disjunctive, Context, [S, D, P, K], Rows),
    maplist(unit_task, Rows, Tasks),
    append(Tasks, Reads),
    maplist(ground_list(Context), [list([Low0, High0]), Times0], [[Low, High], Cells]),
    findall(From-To, ( between(Low, High, From), between(Low, High, To) ), Pairs),
    (   member([_, _, _, Kind], Tasks), \+ between(Low, High, Kind)
    ->  fault(data, "the set-up times have no row for the kind ~d", [Kind])
    ;   pairs_keys_values(Times, Pairs, Cells), \+ ( member(Time, Cells), Time < 0 )
    ->  true
    ;   fault(data, "set-up times need a square table, with no time below 0", [])
    ).
noodle_dl:violation(setups(Rows, Times), Valuation, Violation) :-
    row_values(Valuation, Rows, Tasks),
    findall(S-(D-K), member([S, D, 1, K], Tasks), Present),
    keysort(Present, Sorted),
    aggregate_all(sum(max(0, S + max(0, D) + Setup - Next)),
                  ( nextto(S-(D-From), Next-(_-To), Sorted), memberchk(From-To-Setup, Times) ),
                  Violation).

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
