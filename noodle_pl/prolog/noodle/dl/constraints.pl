:- module(noodle_constraints,
          [ check_constraint/3,         % +Term, +Scope, -Constraint
            uses_array/2                % +Constraint, +Array
          ]).
:- use_module('../io/syntax').
:- use_module('../io/faults').
:- use_module(expressions).
:- use_module(hooks).
:- use_module(list_expressions).
:- use_module(library(apply), [maplist/3]).

/** <module> Checking the body of a constraint declaration

A body is a condition, a constraint of constructs/, or a list or `forall` of bodies.
*/

%!  check_constraint(+Term, +Scope, -Constraint) is det.

check_constraint(Term, Scope, Constraint) :-
    constraint(Scope, Term, Constraint).

constraint(Scope, Term, Constraint) :-
    Scope = scope(Model, _),
    memberchk(lists(_, _, _, _), Model),
    list_constraint(Term, Scope, Constraint), !.
constraint(Scope0, [Item for Generators0], each(Generators, Constraint)) :- !,
    check_generators(Generators0, Scope0, Scope, Generators),
    constraint(Scope, Item, Constraint).
constraint(Scope, Items, all(Constraints)) :-
    is_list(Items), !,
    maplist(constraint(Scope), Items, Constraints).
constraint(Scope, Term, Constraint) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    (   Name == forall
    ->  for_all(Arguments, Scope, Constraint)
    ;   noodle_dl:usage(Name, (constraint), Usage),
        (   noodle_dl:check(Name, Arguments, Scope, Constraint)
        ->  true
        ;   fault(syntax, Term, "expected ~w", [Usage])
        )
    ),
    !.
constraint(Scope, Term, holds(Condition)) :-
    check_expression(Term, Scope, Condition).

for_all(Arguments, Scope, Constraint) :-
    list_argument(Arguments, List),
    (   is_list(List)
    ->  constraint(Scope, List, Constraint)
    ;   check_list(List, Scope, for(Generators, Item)),
        Constraint = each(Generators, holds(Item))
    ).

%!  uses_array(+Constraint, +Array) is semidet.

uses_array(Constraint, Array) :-
    mentions(Constraint, Part),
    ( Part = variable(Array, _) ; noodle_dl:named_array(Part, Array) ),
    !.
