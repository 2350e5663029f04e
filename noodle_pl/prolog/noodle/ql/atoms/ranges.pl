:- module(noodle_ranges, []).
:- use_module('../../dl/expressions', [range_name/2]).
:- use_module('../lookups').
:- use_module('../types').

/** <module> Stretches of a domain, and their members
*/

noodle_ql:usage(window, selector, "window(Domain, From, To), with new names for From and To").
noodle_ql:usage(between, selector, "between(From, To, D)").

noodle_ql:check(window, [Range, From0, To0], [atom(window, Domain, [From, To], [])]) -->
    { range_name(Range, Domain) },
    declared(domain(Domain, _, _, _), "a domain"),
    peek(lookup(From0, From, free)),
    bind(From, value([Domain])),
    peek(lookup(To0, To, free)),
    bind(To, value([Domain])).
noodle_ql:check(between, [From0, To0, D0], [atom(between, '', [From, To, D], [])]) -->
    needs(From0, value(any), From),
    needs(To0, value(any), To),
    yields(D0, value(any), D).

noodle_ql:run(window, Domain, [From, To], state(Instance, _, _, _)) :-
    Instance:domain(Domain, Low, High),
    between(Low, High, From),
    between(From, High, To).
noodle_ql:run(between, _, [From, To, D], _) :-
    between(From, To, D).
