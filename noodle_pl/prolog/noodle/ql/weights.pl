:- module(noodle_weights,
          [ split_weights/3             % +Clauses, -Weights, -Others
          ]).
:- use_module('../io/faults').
:- use_module(library(apply), [foldl/4, partition/4]).
:- use_module(library(lists), [reverse/2]).

/** <module> The facts that share a search's effort among operators

    weight(trade_days, 4).
    default_weight(1).
*/

%!  split_weights(+Clauses, -Weights, -Others) is det.
%
%   Each of Weights is weight(Subject, Number, Line). Subject is operator(Name) or `default`.

split_weights(Clauses, Weights, Others) :-
    partition(is_weight, Clauses, Facts, Others),
    foldl(add_weight, Facts, [], Reversed),
    reverse(Reversed, Weights).

is_weight(clause(Term, _, _)) :-
    nonvar(Term),
    fact(Term, _, _).

fact(weight(Name, Number), operator(Name), Number).
fact(default_weight(Number), default, Number).

add_weight(Clause, Earlier, [weight(Subject, Number, Line)|Earlier]) :-
    Clause = clause(Term, _, origin(_, Line, _)),
    fact(Term, Subject, Number),
    within(Clause, check_weight(Term, Subject, Number, Earlier)).

check_weight(Term, Subject, Number, Earlier) :-
    (   Subject = operator(Name), \+ atom(Name)
    ->  fault(syntax, Term, "expected an operator's name, which starts in lower case", [])
    ;   \+ is_in_range(Number)
    ->  fault(type, Term, "expected a weight of 0, or from 0.001 to 1000", [])
    ;   memberchk(weight(Subject, _, Line), Earlier)
    ->  fault(syntax, Term, "line ~d has given this weight already", [Line])
    ;   true
    ).

is_in_range(Number) :-
    ( integer(Number) ; float(Number) ),
    ( Number =:= 0 ; Number >= 0.001, Number =< 1000 ).
