:- module(noodle_operators,
          [ check_operators/3,          % +Model, +Clauses, -Operators
            check_operator_clause/4,    % +Model, +Clause, -Name, -Body
            is_operator_clause/1        % @Term
          ]).
:- use_module('../io/faults').
:- use_module('../io/limits').
:- use_module(bodies).
:- use_module(types, [initial_state/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, list_to_set/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2, pairs_keys_values/3]).

/** <module> The clauses of NoodleQL
*/

%!  is_operator_clause(@Term) is semidet.

is_operator_clause(Term) :-
    subsumes_term((neighbourhood(_) :- _), Term).

%!  check_operators(+Model, +Clauses, -Operators) is det.
%
%   Each of Operators is operator(Name, Body, ItsClauses), in order of first appearance. The clauses
%   of one name make one `or`.

check_operators(Model, Clauses, Operators) :-
    maplist(checked(Model), Clauses, Checked),
    pairs_keys(Checked, Repeated),
    list_to_set(Repeated, Names),
    keysort(Checked, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, ByName),
    maplist(operator(ByName), Names, Operators).

checked(Model, Clause, Name-(Body-Clause)) :-
    check_operator_clause(Model, Clause, Name, Body).

operator(ByName, Name, operator(Name, Body, Clauses)) :-
    get_assoc(Name, ByName, Checked),
    pairs_keys_values(Checked, Branches, Clauses),
    (   Branches = [Body]
    ->  true
    ;   Body = [atom(or, '', [], Branches)]
    ).

%!  check_operator_clause(+Model, +Clause, -Name, -Body) is det.
%
%   An argument in Body is an integer, a name, anonymous(N) for a `_`, or temporary(N) for an
%   intermediate result.

check_operator_clause(Model, Clause, Name, Body) :-
    Clause = clause(Term, Layout, _),
    within(Clause, ( check_length(Layout), checked_briefly(clause_body(Term, Model, Name, Body)) )).

% A term that a program has made has no layout.
check_length(Layout) :-
    (   compound(Layout), arg(1, Layout, From), arg(2, Layout, To), ground(From-To)
    ->  check_limit(clause, To - From)
    ;   true
    ).

clause_body((neighbourhood(Name) :- Term), Model, Name, Body) :- !,
    (   atom(Name)
    ->  infer(Model, Term, Body)
    ;   fault(syntax, Name, "expected the operator's name, which starts in lower case", [])
    ).
clause_body(Term, _, _, _) :-
    ( Term = (Head :- _) -> true ; Head = Term ),
    fault(syntax, Head, "expected a clause of the form neighbourhood(name) :- Body", []).

% Where an atom fits several arrays, the rest of the clause must leave exactly one. The types of
% indices help with that, so they are waived only for a clause that fails with them.
infer(Model, Term, Body) :-
    outcome(Model, Term, [], Strict),
    (   Strict = wrong(_)
    ->  outcome([untyped_indices|Model], Term, [], Outcome)
    ;   Outcome = Strict
    ),
    (   Outcome = body(Body)
    ->  true
    ;   arg(1, Outcome, Error),
        throw(Error)
    ).

outcome(Model, Term, Choices, Outcome) :-
    initial_state(Model, Choices, State),
    catch(( check_body(Term, Body, State, _), Outcome = body(Body) ), Ball, true),
    (   var(Ball)
    ->  true
    ;   Ball = open_choice(Arrays, Ambiguity)
    ->  alternatives(Arrays, try(Model, Term, Choices, Ambiguity), none, Outcome)
    ;   Ball = error(noodle_error(_, _, _), _)
    ->  Outcome = wrong(Ball)
    ;   throw(Ball)
    ).

alternatives(Arrays, _, Outcome, Outcome) :-
    ( Arrays == [] ; Outcome = ambiguous(_) ),
    !.
alternatives([Array|Arrays], Try, Best0, Outcome) :-
    Try = try(Model, Term, Choices0, Ambiguity),
    append(Choices0, [Array], Choices),
    outcome(Model, Term, Choices, Next),
    (   Best0 = body(_), Next \= wrong(_)
    ->  Best = ambiguous(Ambiguity)
    ;   Best0 \== none, Next = wrong(_)
    ->  Best = Best0
    ;   Best = Next
    ),
    alternatives(Arrays, Try, Best, Outcome).
