:- module(noodle_set_moves,
          [ select_member/4,            % +State, +Array, ?Element, ?Set
            select_directed/5,          % +State, +Order, +Type, +Kind, ?Arguments
            make_move/3                 % +State, +Kind, ?Arguments
          ]).
:- use_module('../dl/arithmetic', [valuation/3]).
:- use_module('../dl/evaluation', [constraint_violation/3]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [last/2, member/2]).

/** <module> Moves on sets, and constraint-directed neighbourhoods

State is that of machine.pl. As the reference, this finds a neighbourhood by its definition: it
makes each move and looks at the change in the violation.
*/

%!  select_member(+State, +Array, ?Element, ?Set) is nondet.

select_member(State, Array, Element, Set) :-
    arg(1, State, Instance),
    (   var(Set)
    ->  Instance:decision(Array, First, Last, _, _),
        Instance:set_variable(Set, _, _),
        between(First, Last, Set)
    ;   true
    ),
    cell(State, Set, Element, 1, _).

%!  select_directed(+State, +Order, +Type, +Kind, ?Arguments) is nondet.
%
%   The moves after which Type's violation stands in Order to what it is now.

select_directed(State, Order, Type, Kind, Arguments) :-
    arg(1, State, Instance),
    findall(Constraint-Scope-Before,
            ( Instance:constraint(_, Type, Constraint, Scope),
              violated(State, Constraint, Before) ),
            Constraints),
    findall(Arguments,
            ( make_move(State, Kind, Arguments),
              foldl(add_change(State, Arguments), Constraints, 0, Change),
              compare(Order, Change, 0) ),
            Moves),
    member(Arguments, Moves).

% A constraint on sets reads only its scope. A move names variables first and last.
add_change(State, Arguments, Constraint-Scope-Before, Change0, Change) :-
    (   noodle_dl:over_sets(Constraint),
        \+ ( ( Arguments = [End|_] ; last(Arguments, End) ), memberchk(End, Scope) )
    ->  Change = Change0
    ;   violated(State, Constraint, After),
        Change is Change0 + After - Before
    ).

violated(state(Instance, Values, _, _), Constraint, Violation) :-
    valuation(Instance, Values, Valuation),
    constraint_violation(Constraint, Valuation, Violation).

%!  make_move(+State, +Kind, ?Arguments) is nondet.
%
%   Makes each move that fits Arguments and changes something, in ascending order.

make_move(State, add, [S, V]) :-
    toggle(State, S, V, 0).
make_move(State, drop, [S, U]) :-
    toggle(State, S, U, 1).
make_move(State, flip_member, [S, U, V]) :-
    toggle(State, S, U, 1),
    toggle(State, S, V, 0),
    U \== V.
make_move(State, transfer, [S, U, T]) :-
    toggle(State, S, U, 1),
    partner(State, S, T),
    toggle(State, T, U, 0).
make_move(State, swap_members, [S, U, V, T]) :-
    make_move(State, flip_member, [S, U, V]),
    partner(State, S, T),
    make_move(State, flip_member, [T, V, U]).
make_move(State, set, [T, D]) :-
    integer_variable(State, T, Low-High, Old),
    between(Low, High, D),
    D \== Old,
    noodle_machine:set(State, T, D).
make_move(State, swap, [A, B]) :-
    integer_variable(State, A, _, OfA),
    integer_variable(State, B, _, OfB),
    OfA \== OfB,
    noodle_machine:swap(State, A, B).

cell(state(Instance, Values, _, _), Set, Element, Held, Cell) :-
    Instance:set_variable(Set, Low, High),
    between(Low, High, Element),
    Cell is Set + Element - Low,
    arg(Cell, Values, Held).

toggle(State, Set, Element, Held) :-
    cell(State, Set, Element, Held, Cell),
    Opposite is 1 - Held,
    noodle_machine:set(State, Cell, Opposite).

partner(state(Instance, _, _, _), Set, Partner) :-
    Instance:set_variable(Set, Low, High),
    Instance:set_variable(Partner, Low, High),
    Partner \== Set.

integer_variable(state(Instance, Values, _, _), Variable, Low-High, Value) :-
    Instance:bounds(Variable, Low, High),
    \+ Instance:cell_of(Variable, _),
    arg(Variable, Values, Value).
