:- module(noodle_acyclic, []).
:- use_module('../../io/loading').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [member/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').

/** <module> The constraint of a recurrence, which recurrences.pl adds to a model
*/

noodle_dl:ground(Checked, Context, acyclic(Variables), []) :-
    Checked =.. [acyclic, Group|_],
    context_instance(Context, Instance),
    findall(Variable, Instance:definition(Variable, recurrent(Group, _)), Variables).
noodle_dl:violation(acyclic(Variables), Valuation, Violation) :-
    aggregate_all(count, ( member(Variable, Variables), is_stuck(Valuation, Variable) ), Violation).
