:- module(noodle_formula_atoms,
          [ formula_atom/5,             % +Name, +Arguments, -Body, +State0, -State
            formula/6,                  % +Term, +Results, -Formula, -Arguments, +State0, -State
            is_postcondition/1          % +Term
          ]).
:- use_module('../io/syntax').
:- use_module('../io/faults').
:- use_module(types).
:- use_module(lookups).
:- use_module('../dl/expressions', [check_expression/3, mentions/2]).
:- use_module('../dl/list_expressions', [is_about_list/2]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, list_to_set/2, nth0/3]).

/** <module> NoodleDL's expressions within NoodleQL

The target of a checked `is`, `holds` or `ensuring` is formula(Expression), in which local(K) is the
atom's Kth argument, counted from 0.
*/

%!  is_postcondition(+Term) is semidet.

is_postcondition(ensuring(_)).

%!  formula_atom(+Name, +Arguments, -Body, +State0, -State) is semidet.

formula_atom(ensuring, [satisfied(Type)], [atom(ensuring_satisfied, Type, [], [])]) --> !,
    declared(constraint(Type, _, _, _), "a constraint type").
formula_atom(Name, [Term], [atom(Name, Formula, Arguments, [])]) -->
    { memberchk(Name, [holds, ensuring]) },
    formula(Term, [], Formula, Arguments).

%!  formula(+Term, +Results, -Formula, -Arguments, +State0, -State) is det.
%
%   Arguments are Results, and then each name that Term reads.

formula(Term, Results, formula(Expression), Arguments) -->
    peek(model_of_state(Model)),
    (   { mentions(Term, Part),
          out_of_place(Part, Expected),
          \+ ( ( Part = size(List) ; Part = (_ in List) ), is_about_list(List, scope(Model, [])) ) }
    ->  peek(complain(syntax, "expected ~w, found ~w", [Expected, term(Part)]))
    ;   []
    ),
    { findall('$VAR'(Name), mentions(Term, '$VAR'(Name)), Repeated),
      list_to_set(Repeated, Written) },
    foldl(input, Written, Inputs),
    peek(checked(Term, Inputs, Named)),
    { append(Results, Inputs, Arguments),
      numbered(Arguments, Named, Expression) }.

model_of_state(Model, State) :-
    model_of(State, Model).

out_of_place(_ for _, "a list that is written out, as [A, B, C]").
out_of_place(_ in _, "a list that is written out, or member(U, S) for a set").
out_of_place(size(_), "a derived variable for the size of a set").
out_of_place(nth(_, _), "an element, table[I], in an operator").
out_of_place(satisfied(_), "a number; a constraint type is tested by ensuring(satisfied(C)) alone").

input(Term, Name) -->
    needs(Term, value(any), Name).

checked(Term, Inputs, Expression, State) :-
    model_of(State, Model),
    catch(check_expression(Term, scope(Model, Inputs), Expression),
          error(noodle_error(Kind, Subject, Message), _),
          complain(Kind, "~w: ~w", [Subject, Message], State)),
    (   ( mentions(Expression, for(_, _)) ; mentions(Expression, in(_, _, _)) )
    ->  complain(syntax, "expected a list that is written out, as [A, B, C], not a whole array", [],
                 State)
    ;   mentions(Expression, decimal(_, _))
    ->  complain(type, "expected an integer: operators see decimals as scaled integers", [], State)
    ;   true
    ).

numbered(Arguments, Named, Expression) :-
    (   Named = local(Name)
    ->  once(nth0(K, Arguments, Name)),
        Expression = local(K)
    ;   is_list(Named)
    ->  maplist(numbered(Arguments), Named, Expression)
    ;   compound(Named)
    ->  Named =.. [Function|Parts0],
        maplist(numbered(Arguments), Parts0, Parts),
        Expression =.. [Function|Parts]
    ;   Expression = Named
    ).
