:- module(noodle_evaluation,
          [ objective_value/3,          % +Instance, +Valuation, -Objective
            type_violation/5,           % +Instance, +Valuation, ?Type, -Violation, -Share
            constraint_violation/3,     % +Constraint, +Valuation, -Violation
            conflicts/3,                % +Instance, +Valuation, -Conflicts
            variable_conflicts/3,       % +Instance, +Valuation, -Pairs
            violated_between/4          % +Constraint, +Valuation, +From, +To
          ]).
:- use_module(arithmetic).
:- use_module(hooks).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).

/** <module> Violations, conflicts and the objective

Everything is computed from scratch, straight from the definitions in docs/noodledl.md.
*/

%!  objective_value(+Instance, +Valuation, -Objective) is det.

objective_value(Instance, Valuation, Objective) :-
    (   Instance:objective(Expression)
    ->  value_of(Valuation, Expression, Objective)
    ;   Objective = 0
    ).

%!  type_violation(+Instance, +Valuation, ?Type, -Violation, -Share) is nondet.
%
%   Share is Holding/All: how many of the type's constraints hold, of how many.

type_violation(Instance, Valuation, Type, Violation, Holding/All) :-
    Instance:constraint_type(Type),
    findall(Constraint, Instance:constraint(_, Type, Constraint, _), Constraints),
    foldl(tally(Valuation), Constraints, 0-0/0, Violation-Holding/All).

tally(Valuation, Constraint, Total0-Holding0/All0, Total-Holding/All) :-
    constraint_violation(Constraint, Valuation, Violation),
    (   noodle_dl:pair_count(Constraint, Count)
    ->  Broken = Violation
    ;   Count = 1,
        Broken is sign(Violation)
    ),
    Total is Total0 + Violation,
    Holding is Holding0 + Count - Broken,
    All is All0 + Count.

%!  constraint_violation(+Constraint, +Valuation, -Violation) is det.

constraint_violation(Constraint, Valuation, Violation) :-
    (   Constraint = violation(Expression)
    ->  value_of(Valuation, Expression, Violation)
    ;   noodle_dl:violation(Constraint, Valuation, Violation)
    ->  true
    ).

%!  conflicts(+Instance, +Valuation, -Conflicts:list) is det.
%
%   One number for each decision variable.

conflicts(Instance, Valuation, Conflicts) :-
    variable_conflicts(Instance, Valuation, Pairs),
    pairs_values(Pairs, Conflicts).

%!  variable_conflicts(+Instance, +Valuation, -Pairs:list) is det.
%
%   Variable-Conflict for each decision variable.

variable_conflicts(Instance, Valuation, Pairs) :-
    Instance:size(Decisions, _),
    findall(Variable-Share,
            (   between(1, Decisions, Variable),
                \+ ( Instance:cell_of(Variable, Set), Set \== Variable ),
                Share = 0
            ;   Instance:constraint(_, _, Constraint, Scope),
                blame(Constraint, Scope, Valuation, Variable, Share),
                Variable =< Decisions
            ),
            Shares),
    keysort(Shares, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Variable-Sum, ( member(Variable-Group, Groups), sum_list(Group, Sum) ), Pairs).

blame(Constraint, Scope, Valuation, Variable, Conflict) :-
    (   noodle_dl:conflicts(Constraint, Scope, Valuation, Pairs)
    ->  member(Variable-Conflict, Pairs)
    ;   constraint_violation(Constraint, Valuation, Conflict),
        member(Variable, Scope)
    ).

%!  violated_between(+Constraint, +Valuation, +From, +To) is semidet.
%
%   Constraint makes its arc from From to To a violated one.

violated_between(Constraint, Valuation, From, To) :-
    (   noodle_dl:pair_count(Constraint, _)
    ->  once(noodle_dl:violated_pair(Constraint, Valuation, From, To))
    ;   constraint_violation(Constraint, Valuation, Violation),
        Violation > 0
    ).
