:- module(noodle_arithmetic,
          [ valuation/3,                % +Instance, +Values, -Valuation
            value_of/3,                 % +Valuation, +Expression, -Value
            is_stuck/2,                 % +Valuation, +Variable
            position/4                  % +Axes, +Valuation, +Base, -Position
          ]).
:- use_module('../io/faults').
:- use_module(hooks).
:- use_module(library(apply), [maplist/3]).

/** <module> The values of ground expressions

A ground expression is one of these.

  - An integer.
  - v(Variable).
  - apply(Function, Arguments), with a Function of the hook operate/3.
  - if(Condition, Then, Else).
  - element(Store, Base, Axes, Outside), for indices that depend on variables. Store is `cell` or
    `variable`, each axis is axis(Index, Low, High, Stride), and Outside is `zero` or
    fault(Place, Name).

A derived variable's definition is one of those, or recurrent(Group, Expression) in a recurrence.
*/

%!  valuation(+Instance, +Values:compound, -Valuation) is det.
%
%   Values has an argument for each decision variable. Derived ones are computed when first read.

valuation(Instance, Values, valuation(Instance, Values, Derived)) :-
    Instance:size(Decisions, Variables),
    (   Decisions == Variables
    ->  true
    ;   functor(Derived, derived, Variables)
    ).

%!  value_of(+Valuation, +Expression, -Value) is det.

value_of(Valuation, Expression, Value) :-
    (   integer(Expression)
    ->  Value = Expression
    ;   compute(Expression, Valuation, Value)
    ).

compute(v(Variable), Valuation, Value) :-
    Valuation = valuation(Instance, Values, Memo),
    (   arg(Variable, Values, Held)
    ->  Value = Held
    ;   ( Memo = inside(Inside, Derived) -> true ; Derived = Memo ),
        derive(Variable, valuation(Instance, Values, Derived), Known),
        (   integer(Known)
        ->  Value = Known
        ;   Known == stuck(Inside)
        ->  throw(noodle_stuck)
        ;   Value = 0
        )
    ).
compute(apply(Function, Arguments), Valuation, Value) :-
    maplist(value_of(Valuation), Arguments, Integers),
    noodle_dl:operate(Function, Integers, Value).
compute(if(Condition, Then, Else), Valuation, Value) :-
    value_of(Valuation, Condition, Truth),
    (   Truth == 0
    ->  value_of(Valuation, Else, Value)
    ;   value_of(Valuation, Then, Value)
    ).
compute(element(Store, Base, Axes, Outside), Valuation, Value) :-
    (   position(Axes, Valuation, Base, Position)
    ->  fetch(Store, Position, Valuation, Value)
    ;   Outside = fault(Place, Name)
    ->  within(Place, fault(data, Name, "an index that depends on variables lies outside it", []))
    ;   Value = 0
    ).

% A variable of a recurrence counts as stuck until its definition has given a value.
derive(Variable, Valuation, Known) :-
    Valuation = valuation(Instance, Values, Derived),
    arg(Variable, Derived, Memo),
    (   nonvar(Memo)
    ->  Known = Memo
    ;   once(Instance:definition(Variable, Definition)),
        (   Definition = recurrent(Group, Expression)
        ->  nb_setarg(Variable, Derived, stuck(Group)),
            catch(value_of(valuation(Instance, Values, inside(Group, Derived)), Expression, Known),
                  noodle_stuck,
                  Known = stuck(Group)),
            nb_setarg(Variable, Derived, Known)
        ;   value_of(Valuation, Definition, Memo),
            Known = Memo
        )
    ).

%!  is_stuck(+Valuation, +Variable) is semidet.
%
%   The derived Variable needs itself, or another of its recurrence that is stuck. It reads as 0.

is_stuck(Valuation, Variable) :-
    derive(Variable, Valuation, Known),
    Known = stuck(_).

%!  position(+Axes, +Valuation, +Base, -Position) is semidet.
%
%   Where an element lies. Fails outside its table.

position([], _, Position, Position).
position([axis(Expression, Low, High, Stride)|Axes], Valuation, Base, Position) :-
    value_of(Valuation, Expression, Index),
    between(Low, High, Index),
    Next is Base + (Index - Low) * Stride,
    position(Axes, Valuation, Next, Position).

fetch(cell, Position, valuation(Instance, _, _), Value) :-
    once(Instance:cell(Position, Value)).
fetch(variable, Position, Valuation, Value) :-
    compute(v(Position), Valuation, Value).

noodle_dl:operate(+, [A, B], Value) :- Value is A + B.
noodle_dl:operate(-, [A, B], Value) :- Value is A - B.
noodle_dl:operate(*, [A, B], Value) :- Value is A * B.
noodle_dl:operate(div, [A, B], Value) :- ( B == 0 -> Value = 0 ; Value is A div B ).
noodle_dl:operate(mod, [A, B], Value) :- ( B == 0 -> Value = 0 ; Value is A mod B ).
noodle_dl:operate(abs, [A], Value) :- Value is abs(A).
noodle_dl:operate(=, [A, B], Value) :- truth(A == B, Value).
noodle_dl:operate(\=, [A, B], Value) :- truth(A \== B, Value).
noodle_dl:operate(<, [A, B], Value) :- truth(A < B, Value).
noodle_dl:operate(=<, [A, B], Value) :- truth(A =< B, Value).
noodle_dl:operate(>, [A, B], Value) :- truth(A > B, Value).
noodle_dl:operate(>=, [A, B], Value) :- truth(A >= B, Value).
noodle_dl:operate(not, [A], Value) :- truth(A == 0, Value).
noodle_dl:operate(and, Items, Value) :- noodle_dl:operate(forall, Items, Value).
noodle_dl:operate(or, Items, Value) :- noodle_dl:operate(exists, Items, Value).
noodle_dl:operate(implies, [A, B], Value) :- ( A == 0 -> Value = 1 ; truth(B \== 0, Value) ).

truth(Test, Value) :-
    ( call(Test) -> Value = 1 ; Value = 0 ).
