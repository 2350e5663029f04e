:- module(noodle_critical_atom, []).
:- use_module('../../io/loading').
:- use_module('../lookups').
:- use_module('../types').
:- use_module(library(lists), [member/2]).
:- use_with_engine('../../dl/arithmetic').
:- use_with_engine('../../dl/critical').

/** <module> critical: what the objective depends on just now
*/

noodle_ql:usage(critical, selector, "critical(T), critical(Array, T) or critical(Order, E)").
noodle_ql:check(critical, [T], Body) -->
    infer_array(may_lie_in(T), Array),
    noodle_ql:check(critical, [Array, T], Body).
noodle_ql:check(critical, [Name, T0], Body) -->
    (   peek(model_has(decision(Name, _, Domain, _)))
    ->  { atom(Domain), Body = [atom(critical, Name, [T], [])] },
        yields(T0, variable([Name]), T)
    ;   noodle_ql:check(critical_element, [Name, T0], Body)
    ).
noodle_ql:run(critical, Array, [Variable], state(Instance, Values, _, _)) :-
    Instance:decision(Array, First, Last, _, _),
    valuation(Instance, Values, Valuation),
    critical_variables(Valuation, Variables),
    member(Variable, Variables),
    between(First, Last, Variable).
