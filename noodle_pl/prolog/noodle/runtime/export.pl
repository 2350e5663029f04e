:- module(noodle_export,
          [ model_json/2,               % +Model, -Json
            given_json/2,               % -Given, +Json
            operator_json/2             % +Operator, -Json
          ]).
:- use_module('../dl/expressions', [mentions/2]).
:- use_module('../io/json', [json_text/2]).
:- use_module('../io/reader', [clause_text/2]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).

/** <module> Checked models and operators as JSON

A term becomes a list that starts with its name, and an atom becomes a string. An operator's
expression becomes JSON text within the JSON, so that every target is a string.
*/

%!  model_json(+Model, -Json) is det.

model_json(Model, Json) :-
    json(Model, Json).

json(Term, Json) :-
    (   is_list(Term)
    ->  maplist(json, Term, Json)
    ;   Term = line(_, Line)
    ->  Json = Line
    ;   Term = formula(Expression)
    ->  json(Expression, Form),
        json_text(Form, Json)
    ;   compound(Term)
    ->  Term =.. Parts,
        maplist(json, Parts, Json)
    ;   atom(Term)
    ->  atom_string(Term, Json)
    ;   Json = Term
    ).

%!  given_json(-Given, +Json) is det.
%
%   Given is for integer_model/4.

given_json(Given, Json) :-
    findall(given(Name, Places, IsFixed),
            ( member([Text, Places, IsFixed], Json), atom_string(Name, Text) ),
            Given).

%!  operator_json(+Operator, -Json) is det.
%
%   Json is [Name, Body, Source, Line]. An argument with no name gets an unused one.

operator_json(operator(Name, Body0, Clauses), Json) :-
    findall(Used, ( mentions(Body0, Used), atom(Used), sub_atom(Used, 0, _, _, '_') ), Taken),
    (   Clauses = [_]
    ->  name_clause(Taken, Body0, Body, 1, _)
    ;   Body0 = [atom(or, _, _, Branches0)],
        foldl(name_clause(Taken), Branches0, Branches, 1, _),
        Body = [atom(or, '', [], Branches)]
    ),
    maplist(clause_text, Clauses, Texts),
    atomic_list_concat(Texts, '\n', Source),
    Clauses = [clause(_, _, origin(_, Line, _))|_],
    json([Name, Body, Source, Line], Json).

name_clause(Taken, Body0, Body, First, Next) :-
    rename(Taken, Body0, Body, First-[], Next-_).

rename(Taken, Term0, Term, N0-Names0, State) :-
    (   unnamed(Term0),
        memberchk(Term0-Name, Names0)
    ->  Term = Name,
        State = N0-Names0
    ;   unnamed(Term0)
    ->  once(( between(N0, inf, N), atom_concat('_', N, Term), \+ memberchk(Term, Taken) )),
        Next is N + 1,
        State = Next-[Term0-Term|Names0]
    ;   compound(Term0),
        Term0 \= formula(_)
    ->  Term0 =.. [Functor|Parts0],
        foldl(rename(Taken), Parts0, Parts, N0-Names0, State),
        Term =.. [Functor|Parts]
    ;   Term = Term0,
        State = N0-Names0
    ).

unnamed(anonymous(_)).
unnamed(temporary(_)).
