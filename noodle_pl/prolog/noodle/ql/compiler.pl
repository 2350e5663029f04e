:- module(noodle_compiler,
          [ compile_body/2              % +Body, -Clauses
          ]).
:- use_module(hooks).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(pairs), [pairs_values/2]).

/** <module> From checked NoodleQL to Prolog clauses

An operator becomes one clause of step/4 in machine.pl, and so does the body of each loop:

    step(Key, Outer, Loop, State) :- Goals.

Outer holds what is bound before the loop, and Loop what the loop binds for one round. Anything else
is local to the clause, and so is fresh in each round. A scope is a list of Name-Variable.
*/

%!  compile_body(+Body, -Clauses) is det.
%
%   The first clause is the operator's own. Each Key is a variable, for install_clauses/2 to fill.

compile_body(Body, Clauses) :-
    phrase(step(Body, [], [], _), Clauses).

step(Body, Outer, Loop, Key) -->
    { copy_term(Outer-Loop, OwnOuter-OwnLoop),
      pairs_values(OwnOuter, OuterVariables),
      pairs_values(OwnLoop, LoopVariables),
      append(OwnLoop, OwnOuter, Scope) },
    [ (step(Key, OuterVariables, LoopVariables, State) :- Goal) ],
    body(Body, State, Goal, Scope, _).

body([], _, true, Scope, Scope) --> [].
body([Atom|Atoms], State, (Goal, Goals), Scope0, Scope) -->
    atom(Atom, State, Goal, Scope0, Scope1),
    body(Atoms, State, Goals, Scope1, Scope).

atom(atom(or, _, _, Branches), State, Goal, Scope0, Scope) --> !,
    branches(Branches, State, Goal, Scope0, Scope).
atom(atom(for_each, _, _, [Selector, Body]), State, Goal, Scope, Scope) --> !,
    body(Selector, State, Select, Scope, Inner),
    { exclude_names(Inner, Scope, Loop),
      pairs_values(Loop, Row),
      Goal = (findall(Row, Select, Rows), for_each(Rows, Closure, State)) },
    closure(Body, Scope, Loop, Closure).
atom(atom(ascending, _, [Name], [Selector]), State, Goal, Scope0, Scope) --> !,
    body(Selector, State, Select, Scope0, Scope),
    { memberchk(Name-Key, Scope),
      pairs_values(Scope, Row),
      Goal = (findall(Key-Row, Select, Rows), keysort(Rows, Sorted), member(_-Row, Sorted)) }.
atom(atom(parallel, _, _, [Atoms]), State, parallel(State, Moves), Scope, Scope) --> !,
    { maplist(move(Scope), Atoms, Moves) }.
atom(atom(Kind, Target, [Start0, From, To], [Body]), State, Goal, Scope, Scope) --> !,
    { memberchk(Start0-Start, Scope),
      loop(Kind, Target, Start, Closure, State, Goal) },
    closure(Body, Scope, [From-_, To-_], Closure).
atom(atom(Kind, Target, Names, []), State, Goal, Scope0, Scope) -->
    { foldl(argument, Names, Arguments, Scope0, Scope),
      once(primitive(Kind, Target, Arguments, State, Goal)) }.

move(Scope, atom(Kind, _, Names, _), Move) :-
    foldl(argument, Names, Arguments, Scope, _),
    Move =.. [Kind|Arguments].

closure(Body, Scope, Loop, closure(Key, Outer)) -->
    { pairs_values(Scope, Outer) },
    step(Body, Scope, Loop, Key).

branches([Branch], State, Goal, Scope0, Scope) --> !,
    body(Branch, State, Goal, Scope0, Scope).
branches([Branch|Branches], State, (Goal ; Goals), Scope0, Scope) -->
    body(Branch, State, Goal, Scope0, Left),
    branches(Branches, State, Goals, Scope0, Right),
    { common(Left, Right, Scope) }.

% A name that both branches bind is one variable after them.
common([], _, []).
common([Pair|Pairs], Others, Scope) :-
    (   memberchk(Pair, Others)
    ->  Scope = [Pair|Rest]
    ;   Scope = Rest
    ),
    common(Pairs, Others, Rest).

exclude_names([], _, []).
exclude_names([Name-Variable|Pairs], Scope, New) :-
    (   memberchk(Name-_, Scope)
    ->  New = Rest
    ;   New = [Name-Variable|Rest]
    ),
    exclude_names(Pairs, Scope, Rest).

argument(Name, Argument, Scope0, Scope) :-
    (   integer(Name)
    ->  Argument = Name,
        Scope = Scope0
    ;   memberchk(Name-Argument, Scope0)
    ->  Scope = Scope0
    ;   Scope = [Name-Argument|Scope0]
    ).

primitive(constraint,   Type,   [A, B],    S, select_arc(S, Type, A, B)).
primitive(is_satisfied, Type,   [A, B],    S, arc_status(S, Type, A, B, satisfied)).
primitive(is_violated,  Type,   [A, B],    S, arc_status(S, Type, A, B, violated)).
primitive(variable,     Array,  Arguments, S, select_variable(S, Array, Indices, T)) :-
    append(Indices, [T], Arguments).
primitive(value,        Array,  [T, D],    S, select_value(S, Array, T, D)).
primitive(constant,     Domain, [D],       S, select_constant(S, Domain, D)).
primitive(set,          _,      [T, D],    S, set(S, T, D)).
primitive(swap,         _,      [A, B],    S, swap(S, A, B)).
primitive(flip,         _,      [T, A, B], S, flip(S, T, A, B)).
primitive(=,            _,      [A, B],    _, A =:= B).
primitive(\=,           _,      [A, B],    _, A =\= B).
primitive(<,            _,      [A, B],    _, A < B).
primitive(=<,           _,      [A, B],    _, A =< B).
primitive(+,            _,      [R, A, B], _, (R is A + B, fits_64_bits(R))).
primitive(-,            _,      [R, A, B], _, (R is A - B, fits_64_bits(R))).
primitive(*,            _,      [R, A, B], _, (R is A * B, fits_64_bits(R))).
primitive(is,       formula(E), [R|Inputs], S, calculate(S, E, [R|Inputs], R)).
primitive(holds,    formula(E), Inputs,    S, holds(E, Inputs, S)).
primitive(ensuring, formula(E), Inputs,    S, ensure(S, holds(E, Inputs))).
primitive(ensuring_satisfied, Type, [],    S, ensure(S, satisfied(Type))).
primitive(member,       Array,  [U, T],    S, select_member(S, Array, U, T)).
primitive(Kind,         Target, Arguments, S, noodle_ql:run(Kind, Target, Arguments, S)) :-
    noodle_ql:usage(Kind, _, _).
primitive(Kind,         Type,   Arguments, S, select_directed(S, Order, Type, Move, Arguments)) :-
    atomic_list_concat([Neighbourhood, Move], ' ', Kind),
    memberchk(Neighbourhood-Order, [decreasing-(<), preserving-(=), increasing-(>)]).
primitive(Move,         _,      Arguments, S, make_move(S, Move, Arguments)).

loop(bfs_over,          Type,  Root,  Body, S, breadth_first(forwards, Type, Root, Body, S)).
loop(bfs_over_inverted, Type,  Root,  Body, S, breadth_first(backwards, Type, Root, Body, S)).
loop(iterate,           Array, Start, Body, S, iterate(forwards, Array, Start, Body, S)).
loop(iterate_reversed,  Array, Start, Body, S, iterate(backwards, Array, Start, Body, S)).
