:- module(noodle_mso, []).
:- use_module('../../io/syntax').
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module('../set_expressions').
:- use_module(set_constraints).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, min_list/2, sum_list/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').

/** <module> The constraint `mso`: a formula on sets

This follows docs/sets.md. A ground formula is all(Parts), any(Parts), or cell(Cell, Wanted, Set)
for a literal.
*/

noodle_dl:usage(mso, constraint, "mso(Formula)").
noodle_dl:check(mso, [Term], Scope, mso(Formula)) :-
    formula(true, Scope, Term, Formula).
noodle_dl:ground(mso(Formula0), Context, mso(Formula), Reads) :-
    once(ground_formula(Formula0, Context, Formula)),
    findall(v(Set), literal_on(Formula, Set), Reads),
    scope(Reads, Sets),
    ignore(common_universe(mso, Context, Sets, _)).
noodle_dl:violation(mso(Formula), Valuation, Penalty) :-
    formula_penalty(Valuation, none, Formula, Penalty).
noodle_dl:conflicts(mso(Formula), Sets, Valuation, Pairs) :-
    formula_penalty(Valuation, none, Formula, Penalty),
    findall(Set-Conflict,
            ( member(Set, Sets),
              formula_penalty(Valuation, Set, Formula, Least),
              Conflict is Penalty - Least ),
            Pairs).
noodle_dl:over_sets(mso(_)).

%   formula(+Sense, +Scope, +Term, -Formula) is det.
%
%   Formula is all(List), any(List), is(Condition) or is_not(Condition): Term, or its negation if
%   Sense is `false`, with each `not` pushed inwards.

formula(Sense, Scope, not Term, Formula) :- !,
    opposite(Sense, Opposite),
    formula(Opposite, Scope, Term, Formula).
formula(Sense, Scope, A implies B, Formula) :- !,
    formula(Sense, Scope, not A or B, Formula).
formula(Sense, Scope, Term, Formula) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    connective(Name, Arguments, Written, Parts), !,
    ( Sense == true -> Gate = Written ; opposite(Written, Gate) ),
    (   Parts = [Part for Generators0]
    ->  check_generators(Generators0, Scope, Inner, Generators),
        formula(Sense, Inner, Part, Checked),
        Formula =.. [Gate, for(Generators, Checked)]
    ;   maplist(formula(Sense, Scope), Parts, Checked),
        Formula =.. [Gate, list(Checked)]
    ).
formula(Sense, Scope, Term, Formula) :-
    check_expression(Term, Scope, Condition),
    (   Term = (X in Set)
    ->  check_fixed(X, Scope, _),
        first_cell(Scope, Set, _)
    ;   mentions(Condition, variable(_, _))
    ->  fault(type, Term, "expected a formula of forall, exists, and, or, not, implies, X in Set \c
                           and conditions on parameters", [])
    ;   true
    ),
    ( Sense == true -> Formula = is(Condition) ; Formula = is_not(Condition) ).

connective(and, [A, B], all, [A, B]).
connective(or, [A, B], any, [A, B]).
connective(forall, Arguments, all, Parts) :- list_argument(Arguments, Parts), is_list(Parts).
connective(exists, Arguments, any, Parts) :- list_argument(Arguments, Parts), is_list(Parts).

opposite(true, false).
opposite(false, true).
opposite(all, any).
opposite(any, all).

% What parameters alone satisfy becomes all([]), and spares the alternatives after it.
ground_formula(is(Condition), Context, Formula) :-
    literal(Condition, 1, Context, Formula).
ground_formula(is_not(Condition), Context, Formula) :-
    literal(Condition, 0, Context, Formula).
ground_formula(all(List), Context, all(Parts)) :-
    findall(Part, ( part(List, Context, Part), Part \== all([]) ), Parts).
ground_formula(any(List), Context, Formula) :-
    findall(Part, parts_until_true(List, Context, Part), Parts),
    ( memberchk(all([]), Parts) -> Formula = all([]) ; Formula = any(Parts) ).

parts_until_true(List, Context, Part) :-
    part(List, Context, Part),
    ( Part == all([]) -> ! ; true ).

part(list(Items), Context, Part) :-
    member(Item, Items),
    once(ground_formula(Item, Context, Part)).
part(for(Generators, Item), Context0, Part) :-
    generate(Generators, Context0, Context),
    once(ground_formula(Item, Context, Part)).

literal(Condition, Wanted, Context, Formula) :-
    ground_expression(Context, Condition, Ground),
    (   Ground = v(Cell)
    ->  context_instance(Context, Instance),
        Instance:cell_of(Cell, Set),
        Formula = cell(Cell, Wanted, Set)
    ;   sign(abs(Ground)) =:= Wanted
    ->  Formula = all([])
    ;   Formula = any([])
    ).

literal_on(cell(_, _, Set), Set).
literal_on(Gate, Set) :-
    ( Gate = all(Parts) ; Gate = any(Parts) ),
    member(Part, Parts),
    literal_on(Part, Set).

% The literals on the set Excused count as true.
formula_penalty(Valuation, Excused, Formula, Penalty) :-
    (   Formula = cell(Cell, Wanted, Set)
    ->  value_of(Valuation, v(Cell), Held),
        ( ( Held == Wanted ; Set == Excused ) -> Penalty = 0 ; Penalty = 1 )
    ;   Formula == any([])
    ->  Penalty = 1
    ;   Formula =.. [Gate, Parts],
        maplist(formula_penalty(Valuation, Excused), Parts, Penalties),
        ( Gate == all -> sum_list(Penalties, Penalty) ; min_list(Penalties, Penalty) )
    ).
