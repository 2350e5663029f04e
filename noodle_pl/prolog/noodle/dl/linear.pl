:- module(noodle_linear,
          [ linear/4                    % +Instance, +Ground, -Terms, -Constant
          ]).
:- use_module(library(lists), [member/2, select/3, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

/** <module> Ground expressions as weighted sums
*/

%!  linear(+Instance, +Ground, -Terms, -Constant) is det.
%
%   Terms are Expression-Weight, with no sum among them, nor a derived variable that is one.

linear(Instance, Ground, Terms, Constant) :-
    findall(Term, summand(Instance, Ground, 1, Term), All),
    keysort(All, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Part-Weight, ( member(Part-Weights, Groups), sum_list(Weights, Weight), Weight =\= 0 ),
            Summed),
    ( select(1-Constant, Summed, Terms) -> true ; Constant = 0, Terms = Summed ).

summand(Instance, Ground, Weight, Term) :-
    (   integer(Ground)
    ->  Product is Ground * Weight,
        Term = 1-Product
    ;   parts(Instance, Ground, Parts)
    ->  member(Part-Factor, Parts),
        Inner is Weight * Factor,
        summand(Instance, Part, Inner, Term)
    ;   Term = Ground-Weight
    ).

parts(_, apply(+, [A, B]), [A-1, B-1]).
parts(_, apply(-, [A, B]), [A-1, B-(-1)]).
parts(_, apply(*, Factors), [Part-Factor]) :-
    select(Factor, Factors, [Part]),
    integer(Factor).
parts(_, apply(sum, Items), Parts) :-
    findall(Item-1, member(Item, Items), Parts).
parts(Instance, v(Variable), [Definition-1]) :-
    Instance:definition(Variable, Definition),
    parts(Instance, Definition, _).
