:- module(noodle_aggregates, []).
:- use_module('../../io/faults').
:- use_module('../expressions').
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [max_list/2, min_list/2, sum_list/2]).

/** <module> The functions of one list
*/

aggregate(sum).     aggregate(min).     aggregate(max).     aggregate(forall).
aggregate(exists).  aggregate(count).   aggregate(count_distinct).

noodle_dl:usage(Name, function, Usage) :-
    aggregate(Name),
    format(string(Usage), "~w(List) or ~w(Generators, Expression)", [Name, Name]).
noodle_dl:check(Name, Arguments, Scope, Expression) :-
    aggregate(Name),
    (   list_argument(Arguments, Term)
    ->  true
    ;   memberchk(Name, [min, max]),
        Arguments = [_, _],
        Term = Arguments
    ),
    check_list(Term, Scope, List),
    (   List == list([]), memberchk(Name, [min, max])
    ->  fault(type, Name, "expected at least one item", [])
    ;   Expression =.. [Name, List]
    ).

noodle_dl:operate(sum, Items, Value) :- sum_list(Items, Value).
noodle_dl:operate(min, Items, Value) :- min_list(Items, Value).
noodle_dl:operate(max, Items, Value) :- max_list(Items, Value).
noodle_dl:operate(forall, Items, Value) :- ( memberchk(0, Items) -> Value = 0 ; Value = 1 ).
noodle_dl:operate(exists, Items, Value) :- count(Items, Count), Value is sign(Count).
noodle_dl:operate(count, Items, Value) :- count(Items, Value).
noodle_dl:operate(count_distinct, Items, Value) :- sort(Items, Distinct), length(Distinct, Value).

count(Items, Count) :-
    exclude(==(0), Items, True),
    length(True, Count).
