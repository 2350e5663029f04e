:- module(noodle_arithmetic_atoms,
          [ arithmetic_atom/5           % +Name, +Arguments, -Body, +State0, -State
          ]).
:- use_module(types).
:- use_module(lookups).
:- use_module(formula_atoms).
:- use_module(library(lists), [append/2, append/3]).

/** <module> NoodleQL's comparisons, and `is`
*/

comparison(=, A, B, =, [A, B]).
comparison(\=, A, B, \=, [A, B]).
comparison(<, A, B, <, [A, B]).
comparison(=<, A, B, =<, [A, B]).
comparison(>, A, B, <, [B, A]).
comparison(>=, A, B, =<, [B, A]).

%!  arithmetic_atom(+Name, +Arguments, -Body, +State0, -State) is semidet.

arithmetic_atom(is, [Result0, Term], Body) -->
    (   peek(lookup(Result0, Result, free))
    ->  { is_operand(Term) -> Sum = Term + 0 ; Sum = Term },
        calculation(Sum, Result, Body)
    ;   needs(Result0, value(any), Result),
        operand(Term, value(any), Value, Steps),
        { append(Steps, [atom(=, '', [Result, Value], [])], Body) }
    ).
arithmetic_atom(Written, [A0, B0], Body) -->
    { comparison(Written, A, B, Kind, Arguments) },
    (   peek(lookup_variable(A0))
    ->  operand(A0, variable(any), A, Left)
    ;   operand(A0, value(any), A, Left)
    ),
    peek(type_of(A, Type)),
    operand(B0, Type, B, Right),
    { append([Left, Right, [atom(Kind, '', Arguments, [])]], Body) }.

lookup_variable('$VAR'(Name), State) :-
    type_of(Name, variable(_), State).

operation(A + B, +, A, B).
operation(A - B, -, A, B).
operation(A * B, *, A, B).
operation(-A, -, 0, A).

is_operand(Term) :-
    ( number(Term) -> true ; Term = '$VAR'(_) ).

% Plain arithmetic becomes an atom for each operation, which synthesis and lifting understand.
is_plain(Term) :-
    (   operation(Term, _, A, B)
    ->  is_plain(A),
        is_plain(B)
    ;   is_operand(Term)
    ).

operand(Term, value(_), Result, Steps) -->
    { \+ is_operand(Term) }, !,
    temporary(Result),
    calculation(Term, Result, Steps).
operand(Term, Type, Argument, []) -->
    needs(Term, Type, Argument).

calculation(Term, Result, [atom(is, Formula, Arguments, [])]) -->
    { \+ is_plain(Term) }, !,
    formula(Term, [Result], Formula, Arguments),
    bind(Result, value(any)).
calculation(Term, Result, Steps) -->
    { operation(Term, Kind, A0, B0) },
    operand(A0, value(any), A, Left),
    operand(B0, value(any), B, Right),
    bind(Result, value(any)),
    { append([Left, Right, [atom(Kind, '', [Result, A, B], [])]], Steps) }.
