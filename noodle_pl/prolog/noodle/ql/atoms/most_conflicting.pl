:- module(noodle_most_conflicting, []).
:- use_module('../../io/loading').
:- use_module('../lookups').
:- use_module('../types').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [member/2]).
:- use_with_engine('../../dl/arithmetic').
:- use_with_engine('../../dl/evaluation').

/** <module> The variables of greatest conflict
*/

noodle_ql:usage(most_conflicting, selector, "most_conflicting(Array, T) or most_conflicting(T)").
noodle_ql:check(most_conflicting, [T], Body) -->
    infer_array(may_lie_in(T), Array),
    noodle_ql:check(most_conflicting, [Array, T], Body).
noodle_ql:check(most_conflicting, [Array, T0], [atom(most_conflicting, Array, [T], [])]) -->
    declared(decision(Array, _, _, _), "an array of decision variables"),
    yields(T0, variable([Array]), T).
noodle_ql:run(most_conflicting, Array, [Variable], state(Instance, Values, _, _)) :-
    Instance:decision(Array, First, Last, _, _),
    valuation(Instance, Values, Valuation),
    variable_conflicts(Instance, Valuation, Pairs),
    aggregate_all(max(Conflict), ( member(V-Conflict, Pairs), between(First, Last, V) ), Most),
    member(Variable-Most, Pairs),
    between(First, Last, Variable).
