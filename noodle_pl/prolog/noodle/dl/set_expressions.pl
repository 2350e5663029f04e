:- module(noodle_set_expressions,
          [ set_expression/3,           % +Term, +Scope, -Expression
            is_set_variable/2,          % +Term, +Scope
            first_cell/3,               % +Scope, +Term, -Cell
            check_sets/3                % +Term, +Scope, -Cells
          ]).
:- use_module('../io/syntax').
:- use_module('../io/faults').
:- use_module(expressions).
:- use_module(library(apply), [foldl/6, maplist/3]).
:- use_module(library(lists), [append/3, same_length/2]).

/** <module> Sets in NoodleDL

A set variable is a row of cells, 1 for each element that it holds. So a checked model treats an
array of sets as one with a further index, the element, and a constraint names a set by its first
cell.
*/

%!  set_expression(+Term, +Scope, -Expression) is semidet.
%
%   Term is `X in Set` or `size(Set)`.

set_expression(X0 in Set, Scope, if(Low =< X and X =< High, Cell, 0)) :-
    is_set_variable(Set, Scope),
    check_expression(X0, Scope, X),
    cell(check_expression, Set, Scope, Low-High, X, Cell).
set_expression(size(Set), Scope, sum(for([in('#element', Low, High)], Cell))) :-
    cell(check_expression, Set, Scope, Low-High, local('#element'), Cell).

%!  is_set_variable(+Term, +Scope) is semidet.

is_set_variable(Term, Scope) :-
    set_array(Term, Scope, _, _, _, _).

set_array(Term, scope(Model, _), Name, Indices, Domains, Low-High) :-
    ( Term = [](Indices, Name) -> is_list(Indices) ; Term = Name, Indices = [] ),
    memberchk(decision(Name, Domains, subsets(Universe), _), Model),
    memberchk(domain(Universe, Low, High, _), Model).

cell(Check, Set, Scope, Universe, Element, variable(Name, Indices)) :-
    (   \+ is_set_variable(Set, Scope)
    ->  fault(type, Set, "expected a set variable, one declared with in subsets(Domain)", [])
    ;   set_array(Set, Scope, Name, Written, Domains, Universe),
        same_length(Written, Domains)
    ->  maplist(checked(Check, Scope), Written, Checked),
        append(Checked, [Element], Indices)
    ;   fault(type, Set, "expected one index for each dimension of this array of sets", [])
    ).

checked(Check, Scope, Term, Expression) :-
    call(Check, Term, Scope, Expression).

%!  first_cell(+Scope, +Term, -Cell) is det.
%
%   Term is a set variable at fixed indices.

first_cell(Scope, Set, Cell) :-
    cell(check_fixed, Set, Scope, Low-_, Low, Cell).

%!  check_sets(+Term, +Scope, -Cells) is det.
%
%   Term is a list of sets, and Cells is the checked list of their first cells.

check_sets([Set for Generators0], Scope0, for(Generators, Cell)) :- !,
    check_generators(Generators0, Scope0, Scope, Generators),
    first_cell(Scope, Set, Cell).
check_sets(Sets, Scope, list(Cells)) :-
    is_list(Sets), !,
    maplist(first_cell(Scope), Sets, Cells).
check_sets(Name, Scope, for(Generators, variable(Name, Indices))) :-
    atom(Name),
    set_array(Name, Scope, _, _, Domains, Low-_), !,
    foldl(whole_dimension(Scope), Domains, Generators, Locals, 1, _),
    append(Locals, [Low], Indices).
check_sets(Term, _, _) :-
    fault(type, Term, "expected a list of sets: [S, T], [S for Generators] or the name of an array",
          []).
