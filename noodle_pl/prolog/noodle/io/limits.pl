:- module(noodle_limits,
          [ check_limit/2,              % +What, +Count
            start_loops/0,
            count_loop/1,               % +Steps
            checked_briefly/1,          % :Goal
            found_in_time/2             % +Instance, :Goal
          ]).
:- use_module(faults).

/** <module> What is too large for the checkers or the reference engine

docs/limits.md states these. They count work and not time, so every machine refuses the same.
What is too much to be read at all is in source_limits.pl.
*/

:- meta_predicate checked_briefly(0), found_in_time(+, 0).

limit(clauses,   10_000,    "a file may have ~D declarations or clauses").
limit(clause,    100_000,   "a clause of an operator may have ~D characters").
limit(variables, 1_000_000, "the Prolog engine takes up to ~D variables").
limit(cells,     5_000_000, "the Prolog engine takes up to ~D numbers in all tables").
limit(loops,     5_000_000, "the Prolog engine takes up to ~D steps in a model's loops").

%!  check_limit(+What, +Count) is det.
%
%   Throws a fault if Count is above the limit on What.

check_limit(What, Count) :-
    limit(What, Most, Rule),
    (   Count =< Most
    ->  true
    ;   format(string(Text), Rule, [Most]),
        fault(data, "too large: ~w", [Text])
    ).

%!  start_loops is det.
%!  count_loop(+Steps) is det.
%
%   Keep a count, on this thread, of the steps in the loops of one model.

start_loops :-
    nb_setval(noodle_loops, 0).

count_loop(Steps) :-
    nb_getval(noodle_loops, Before),
    Count is Before + max(0, Steps),
    nb_setval(noodle_loops, Count),
    check_limit(loops, Count).

%!  checked_briefly(:Goal) is nondet.
%
%   Goal checks one clause. Each atom that leaves its array open can multiply the work.

checked_briefly(Goal) :-
    bounded(Goal, 10_000_000, type,
            "this clause takes over ~D inferences to check; name its arrays, as in \c
             variable(Array, I, T)").

%!  found_in_time(+Instance, :Goal) is nondet.
%
%   Each solution of Goal is a neighbour on Instance, and must come within the limit.

found_in_time(Instance, Goal) :-
    Instance:size(Decisions, _),
    Most is 30_000_000 + 100_000 * Decisions,
    bounded(Goal, Most, data,
            "the operator takes over ~D inferences to find one neighbour; has it too many free \c
             selectors or nested loops?").

bounded(Goal, Most, Kind, Complaint) :-
    call_with_inference_limit(Goal, Most, Result),
    (   Result == inference_limit_exceeded
    ->  fault(Kind, Complaint, [Most])
    ;   true
    ).
