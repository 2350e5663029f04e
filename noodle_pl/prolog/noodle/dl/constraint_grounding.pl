:- module(noodle_constraint_grounding,
          [ ground_constraint/3         % +Context, +Family, -Member
          ]).
:- use_module(grounding).
:- use_module(hooks).
:- use_module(library(lists), [member/2]).

/** <module> The members of a family of constraints

A ground constraint is violation(Expression), or a term that the hook ground/4 gives.
*/

%!  ground_constraint(+Context, +Family, -Member) is nondet.
%
%   Member is member(Constraint, Scope, Shape). Shape says which arcs it gives: arc(From, To) or
%   every_pair(Variables).

ground_constraint(Context, Family, member(Constraint, Scope, Shape)) :-
    one(Family, Context, Constraint, Mentioned, Direction),
    owners(Context, Mentioned, Scope),
    (   Direction = Left-Right, owners(Context, [Left], [From]), owners(Context, [Right], [To])
    ->  Shape = arc(From, To)
    ;   Scope = [Only], \+ noodle_dl:pair_count(Constraint, _)
    ->  Shape = arc(Only, Only)
    ;   Shape = every_pair(Scope)
    ).

one(each(Generators, Family), Context0, Constraint, Mentioned, Direction) :-
    generate(Generators, Context0, Context),
    one(Family, Context, Constraint, Mentioned, Direction).
one(all(Families), Context, Constraint, Mentioned, Direction) :-
    member(Family, Families),
    one(Family, Context, Constraint, Mentioned, Direction).
one(holds(Condition), Context, violation(Violation), [Violation], Direction) :-
    violation(Condition, Context, Violation, Direction).
one(Checked, Context, Constraint, Mentioned, none) :-
    noodle_dl:ground(Checked, Context, Constraint, Mentioned).

%   violation(+Condition, +Context, -Violation, -Direction) is det.
%
%   Violation is a ground expression. Direction is Left-Right for an inequality.

violation(Condition, Context, Violation, Left-Right) :-
    inequality(Condition, Left0, Right0, Left, Right, Small, Large, Gap), !,
    ground_list(Context, list([Left0, Right0]), [Left, Right]),
    excess(Small, Large, Gap, Violation).
violation(Left = Right, Context, Violation, none) :- !,
    ground_expression(Context, abs(Left - Right), Violation).
violation(and(Left, Right), Context, Violation, none) :- !,
    violation(Left, Context, First, _),
    (   integer(First), First > 0
    ->  Violation = First
    ;   violation(Right, Context, Second, _),
        fold(+, [First, Second], Violation)
    ).
violation(or(Left, Right), Context, Violation, none) :- !,
    violation(Left, Context, First, _),
    (   First == 0
    ->  Violation = 0
    ;   violation(Right, Context, Second, _),
        fold(min, [First, Second], Violation)
    ).
violation(implies(Left, Right), Context, Violation, none) :- !,
    ground_expression(Context, Left, Truth),
    (   Truth == 0
    ->  Violation = 0
    ;   guarded(Context, Guarded),
        violation(Right, Guarded, Second, _),
        ( integer(Truth) -> Violation = Second ; Violation = if(Truth, Second, 0) )
    ).
violation(Condition, Context, Violation, none) :-
    ground_expression(Context, not(Condition), Violation).

inequality(A =< B, A, B, Left, Right, Left, Right, 0).
inequality(A < B, A, B, Left, Right, Left, Right, 1).
inequality(A >= B, A, B, Left, Right, Right, Left, 0).
inequality(A > B, A, B, Left, Right, Right, Left, 1).
