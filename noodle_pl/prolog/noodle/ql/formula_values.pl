:- module(noodle_formula_values,
          [ calculate/4,                % +State, +Expression, +Arguments, -Value
            holds/3,                    % +Expression, +Arguments, +State
            satisfied/2,                % +Type, +State
            fits_64_bits/1              % +Integer
          ]).
:- use_module('../dl/arithmetic').
:- use_module('../dl/evaluation', [type_violation/5]).
:- use_module('../dl/grounding', [new_context/3]).
:- use_module('../dl/hooks').
:- use_module('../dl/layout', [indices_offset/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [nth0/3]).

/** <module> The values of an operator's expressions

State is that of machine.pl, and expressions are those of formula_atoms.pl.
*/

%!  calculate(+State, +Expression, +Arguments, -Value) is semidet.
%
%   Fails on overflow, and on an index outside its table.

calculate(state(Instance, Values, _, _), Expression, Arguments, Value) :-
    valuation(Instance, Values, Valuation),
    value(scene(Instance, Valuation, Arguments), Expression, Value).

%!  holds(+Expression, +Arguments, +State) is semidet.

holds(Expression, Arguments, State) :-
    calculate(State, Expression, Arguments, Value),
    Value \== 0.

%!  satisfied(+Type, +State) is semidet.

satisfied(Type, state(Instance, Values, _, _)) :-
    valuation(Instance, Values, Valuation),
    once(type_violation(Instance, Valuation, Type, Violation, _)),
    Violation == 0.

%!  fits_64_bits(+Integer) is semidet.

fits_64_bits(Integer) :-
    between(-0x8000000000000000, 0x7fffffffffffffff, Integer).

value(Scene, Expression, Value) :-
    (   integer(Expression)
    ->  Value = Expression
    ;   compound_name_arguments(Expression, Function, Parts),
        once(form(Function, Parts, Scene, Result)),
        Value = Result
    ).

form(local, [K], scene(_, _, Arguments), Value) :- !,
    nth0(K, Arguments, Value).
form(parameter, [Name, Indices], Scene, Value) :- !,
    arg(1, Scene, Instance),
    Instance:table(Name, First, Ranges),
    position(Scene, Indices, First, Ranges, Position),
    Instance:cell(Position, Value).
form(variable, [Name, Indices], Scene, Value) :- !,
    Scene = scene(Instance, Valuation, _),
    once(( Instance:decision(Name, First, _, Ranges, _) ; Instance:derived(Name, First, Ranges) )),
    position(Scene, Indices, First, Ranges, Position),
    value_of(Valuation, v(Position), Value).
form(if, [Condition, Then, Else], Scene, Value) :- !,
    value(Scene, Condition, Truth),
    ( Truth == 0 -> value(Scene, Else, Value) ; value(Scene, Then, Value) ).
form(implies, [Left, Right], Scene, Value) :- !,
    form(if, [Left, Right \= 0, 1], Scene, Value).
form(Function, Parts, Scene, Value) :-
    maplist(argument(Scene), Parts, Arguments),
    ( Arguments = [list(Integers)] -> true ; Integers = Arguments ),
    (   noodle_dl:operate(Function, Integers, Value)
    ->  true
    ;   grounded_value(Function, Arguments, Scene, Value)
    ),
    fits_64_bits(Value).

argument(Scene, Part, Argument) :-
    (   atomic(Part)
    ->  Argument = Part
    ;   Part = list(Items)
    ->  maplist(value(Scene), Items, Integers),
        Argument = list(Integers)
    ;   value(Scene, Part, Argument)
    ).

% What would be a fault in a model's data, such as an index outside its table, fails in a move.
grounded_value(Function, Arguments, scene(Instance, Valuation, _), Value) :-
    new_context(Instance, [], Context),
    catch(noodle_dl:ground_function(Function, Arguments, Context, Ground),
          error(noodle_error(data, _, _), _),
          fail),
    value_of(Valuation, Ground, Value).

position(Scene, Expressions, First, Ranges, Position) :-
    maplist(value(Scene), Expressions, Indices),
    indices_offset(Ranges, Indices, Offset),
    Position is First + Offset.
