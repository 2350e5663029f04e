:- module(noodle_model,
          [ check_model/2,              % +Clauses, -Model
            check_declaration/4,        % +Ahead, +Clause, +Model0, -Model
            derived_head/2,             % @Term, -Head
            is_declaration/1            % @Term
          ]).
:- use_module('../io/syntax').
:- use_module('../io/faults').
:- use_module('../io/loading').
:- use_module(constraints).
:- use_module(expressions).
:- use_module(recurrences).
:- use_folder(constructs).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).

/** <module> The declarations of NoodleDL

A model is a list of these terms, in the order of its file. Place is line(File, Line), and
expressions are those of expressions.pl.

  - domain(Name, Low, High, Place)
  - parameter(Name, Indices, Locals, Default, Place), where Default may be `none`
  - decision(Name, Indices, Domain, Place), where Domain may be subsets(Universe)
  - lists(Name, Indices, Universe, Place), with at most one index
  - derived(Name, Indices, Locals, Definition, Place)
  - constraint(Name, Constraint, Arrays, Place)
  - objective(Sense, Expression, Place)
*/

%!  check_model(+Clauses, -Model) is det.

check_model(Clauses, Model) :-
    findall(Head, ( member(clause(Term, _, _), Clauses), derived_head(Term, Head) ), Ahead),
    foldl(check_declaration(Ahead), Clauses, [], Declared),
    with_recurrences(Declared, Model).

%!  derived_head(@Term, -Head) is semidet.
%
%   Term declares a derived array, and Head is Name-Domains. Nothing is checked yet.

derived_head(derived(Term), Name-Domains) :-
    labelled(=, Term, Head, _),
    ( Head = Name[Index|More] -> is_list(More), Indices = [Index|More] ; Head = Name, Indices = [] ),
    atom(Name),
    findall(Domain,
            ( member(Written, Indices),
              ( Written = (_ in Range) -> true ; Range = Written ),
              range_name(Range, Domain) ),
            Domains).

%!  is_declaration(@Term) is semidet.

is_declaration(Term) :-
    compound(Term),
    compound_name_arity(Term, Keyword, 1),
    keyword(Keyword, _).

keyword((parameter), "parameter n, or parameter cost[job, job]").
keyword((domain), "domain job = 1..n").
keyword((variable), "variable start[job] in time").
keyword((derived), "derived end[J in job] = start[J] + 1").
keyword((constraint), "constraint name: x < y").
keyword(Sense, "minimise x") :- sense(Sense, _).

sense((minimise), (minimise)).
sense((minimize), (minimise)).
sense((maximise), (maximise)).
sense((maximize), (maximise)).

%!  check_declaration(+Ahead, +Clause, +Model0, -Model) is det.
%
%   Model is Model0 with the declaration in Clause, and any domains written in place in it. A
%   definition may use the derived arrays of Ahead, from derived_head/2, before they are declared.

check_declaration(Ahead, Clause, Model0, Model) :-
    Clause = clause(Term, _, origin(File, Line, _)),
    within(Clause, declare(Term, Ahead, line(File, Line), Model0, Model)).

declare(Term, Ahead, Place, Model0, Model) :-
    (   \+ is_declaration(Term)
    ->  fault(syntax, Term, "expected a declaration: parameter, domain, variable, derived, \c
                             constraint, minimise or maximise", [])
    ;   Term =.. [Keyword, Argument],
        ( Keyword == (derived) -> Kind = derived(Ahead) ; Kind = Keyword ),
        (   declaration(Kind, Argument, Place, Declaration, Model0, Model1)
        ->  append(Model1, [Declaration], Model)
        ;   keyword(Keyword, Example),
            fault(syntax, Term, "expected a declaration of the form ~w", [Example])
        )
    ).

declaration((domain), Name = Low0..High0, Place, domain(Name, Low, High, Place), Model, Model) :-
    new_name(Name, [(domain)], Model),
    check_range(Low0..High0, scope(Model, []), Low, High).
declaration((parameter), Term, Place, parameter(Name, Indices, Locals, Default, Place),
            Model0, Model) :-
    (   labelled(=, Term, Head, Default0)
    ->  head(Head, Place, Name, Indices, Locals, Model0, Model),
        check_fixed(Default0, scope(Model, Locals), Default)
    ;   head(Term, Place, Name, Indices, _, Model0, Model),
        Locals = [],
        Default = none
    ).
declaration((variable), Head in lists(Elements), Place, lists(Name, Indices, Universe, Place),
            Model0, Model) :- !,
    head(Head, Place, Name, Indices, _, Model0, Model1),
    (   Indices = [_, _|_]
    ->  fault(type, Head, "expected at most one index for an array of lists", [])
    ;   domain_name(Elements, Place, Universe, Model1, Model)
    ).
declaration((variable), Head in Range, Place, decision(Name, Indices, Domain, Place),
            Model0, Model) :-
    head(Head, Place, Name, Indices, _, Model0, Model1),
    (   Range = subsets(Elements)
    ->  Domain = subsets(Universe),
        domain_name(Elements, Place, Universe, Model1, Model)
    ;   domain_name(Range, Place, Domain, Model1, Model)
    ).
declaration(derived(Ahead), Term, Place, Declaration, Model0, Model) :-
    Declaration = derived(Name, Indices, Locals, Definition, Place),
    labelled(=, Term, Head, Body),
    head(Head, Place, Name, Indices, Locals, Model0, Model),
    check_expression(Body, scope([Declaration, ahead(Ahead)|Model], Locals), Definition).
declaration((constraint), Term, Place, constraint(Name, Constraint, Arrays, Place), Model, Model) :-
    labelled(:, Term, Name, Body),
    new_name(Name, [(constraint)], Model),
    check_constraint(Body, scope(Model, []), Constraint),
    findall(Array, ( member(decision(Array, _, _, _), Model), uses_array(Constraint, Array) ),
            Arrays).
declaration(Keyword, Term, Place, objective(Sense, Expression, Place), Model, Model) :-
    sense(Keyword, Sense),
    (   memberchk(objective(_, _, line(_, Line)), Model)
    ->  fault(syntax, "a model has at most one objective, and there is one on line ~d", [Line])
    ;   check_expression(Term, scope(Model, []), Expression)
    ).

% The label binds tighter than what follows it: `b = x or y` reads as `(b = x) or y`.
labelled(Mark, Term, Label, Body) :-
    compound(Term),
    compound_name_arguments(Term, Operator, [Left, Right]),
    (   Operator == Mark
    ->  Label = Left,
        Body = Right
    ;   ( Operator == (in) -> true ; binary(Operator) ),
        labelled(Mark, Left, Label, Start),
        Body =.. [Operator, Start, Right]
    ).

head(Head, Place, Name, Indices, Locals, Model0, Model) :-
    (   Head = Name[Index|More]
    ->  Written = [Index|More],
        is_list(Written)
    ;   atom(Head)
    ->  Name = Head,
        Written = []
    ;   Head = '$VAR'(_),
        Name = Head
    ),
    new_name(Name, [(parameter), decision, lists, (derived)], Model0),
    foldl(index(Place), Written, Pairs, Model0, Model),
    maplist(arg(2), Pairs, Indices),
    findall(Local, ( nth1(N, Pairs, Given-_), index_local(Given, N, Local) ), Locals),
    (   append(_, [Twice|Later], Locals),
        memberchk(Twice, Later)
    ->  fault(syntax, Head, "the index ~w is named twice", [Twice])
    ;   true
    ).

index(Place, Index, Local-Domain, Model0, Model) :-
    (   Index = (Name in Range)
    ->  check_local(Name, Local)
    ;   Range = Index,
        Local = []
    ),
    domain_name(Range, Place, Domain, Model0, Model).

index_local([], N, Local) :- !,
    format(atom(Local), '#index~d', [N]).
index_local(Local, _, Local).

domain_name(Range, Place, Name, Model0, Model) :-
    check_range(Range, scope(Model0, []), Low, High),
    range_name(Range, Name),
    (   memberchk(domain(Name, _, _, _), Model0)
    ->  Model = Model0
    ;   append(Model0, [domain(Name, Low, High, Place)], Model)
    ).

new_name(Name, Kinds, Model) :-
    (   \+ plain_name(Name)
    ->  fault(syntax, Name, "expected a name: a lower-case letter, then letters, digits or _", [])
    ;   member(Kind, Kinds),
        declaration_of(Kind, Name, line(_, Line), Declaration),
        memberchk(Declaration, Model)
    ->  fault(syntax, Name, "this name is already declared on line ~d", [Line])
    ;   true
    ).

declaration_of((domain), Name, Place, domain(Name, _, _, Place)).
declaration_of((parameter), Name, Place, parameter(Name, _, _, _, Place)).
declaration_of(decision, Name, Place, decision(Name, _, _, Place)).
declaration_of(lists, Name, Place, lists(Name, _, _, Place)).
declaration_of((derived), Name, Place, derived(Name, _, _, _, Place)).
declaration_of((constraint), Name, Place, constraint(Name, _, _, Place)).

plain_name(Name) :-
    atom(Name),
    atom_chars(Name, [First|Rest]),
    char_type(First, prolog_atom_start),
    forall(member(Char, Rest), char_type(Char, prolog_identifier_continue)).
