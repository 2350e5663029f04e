:- module(noodle_bridge, []).
:- use_module('../io/faults').
:- use_module('../io/json').
:- use_module('../io/reader').
:- use_module('../dl/decimals', [integer_model/4]).
:- use_module('../dl/model').
:- use_module(export).
:- use_module(library(apply), [maplist/3, partition/4]).
:- autoload('../ql/operators', [check_operators/3, check_operator_clause/4]).
:- autoload('../ql/weights', [split_weights/3]).
:- autoload(service, [engine_request/2]).

/** <module> The one predicate that Python calls

It is not exported, since the module `user` belongs to the program that embeds Prolog.
*/

:- public serve/2.

:- dynamic latest_model/2.              % Source, Model

%!  serve(+Request:text, -Reply:string) is det.
%
%   Request is the JSON list [Command, Argument...]. Reply is ["ok", Result], or
%   ["fault", Cause, File, Line] for bad input, where File is "model", "operators" or "", or
%   ["error", Text].

serve(Request, Reply) :-
    (   catch(answer(Request, Json), Error, complaint(Error, Json))
    ->  true
    ;   Json = ["error", "the request failed"]
    ),
    reply_text(Json, Reply).

% Nested lists of integers are JSON as Prolog writes them, and that is many times faster.
reply_text(["ok", integers(Result)], Reply) :- !,
    format(string(Reply), '["ok",~w]', [Result]).
reply_text(Json, Reply) :-
    json_text(Json, Reply).

answer(Request, ["ok", Result]) :-
    text_json(Request, [Name|Arguments]),
    command(Name, Arguments, Term),
    request(Term, Result).

command(Name, Arguments, Term) :-
    atom_string(Command, Name),
    Term =.. [Command|Arguments].

request(model(Source, GivenJson), Json) :- !,
    source_model(Source, Written),
    given_json(Given, GivenJson),
    integer_model(Written, Given, Model, Places),
    model_json([Model, Places], Json).
request(operators(ModelSource, Source, IsLenient), [Json, WeightsJson, MisfitsJson]) :- !,
    source_model(ModelSource, Model),
    read_clauses(Source, operators, Clauses),
    split_weights(Clauses, Weights, Others),
    (   IsLenient == 1, memberchk(weight(default, _, _), Weights)
    ->  partition(names_the_absent(Model), Others, Misfits, Fitting)
    ;   Misfits = [],
        Fitting = Others
    ),
    check_operators(Model, Fitting, Operators),
    maplist(operator_json, Operators, Json),
    maplist(weight_json, Weights, WeightsJson),
    maplist(misfit_json, Misfits, MisfitsJson).
request(run(ModelSource, Source, [Name|Arguments]), integers(Result)) :- !,
    source_operators(ModelSource, Source, Operators),
    (   Operators = [operator(_, Body, _)]
    ->  command(Name, Arguments, Task),
        engine_request(run(Body, Task), Result)
    ;   fault(syntax, "expected the source of exactly one operator", [])
    ).
request(instance(Source, GivenJson, Data), integers(Result)) :- !,
    source_model(Source, Model),
    given_json(Given, GivenJson),
    engine_request(instance(Model, Given, Data), Result).
request(Request, integers(Result)) :-
    engine_request(Request, Result).

names_the_absent(Model, Clause) :-
    catch(( check_operator_clause(Model, Clause, _, _), fail ),
          error(noodle_error(existence, _, _), _),
          true).

weight_json(weight(Subject, Number, Line), [Text, Number, Line]) :-
    ( Subject = operator(Name) -> atom_string(Name, Text) ; Text = 0 ).

misfit_json(clause((neighbourhood(Name) :- _), _, origin(_, Line, _)), [Text, Line]) :-
    atom_string(Name, Text).

source_operators(ModelSource, Source, Operators) :-
    source_model(ModelSource, Model),
    read_clauses(Source, operators, Clauses),
    check_operators(Model, Clauses, Operators).

source_model(Source, Model) :-
    latest_model(Source, Model), !.
source_model(Source, Model) :-
    read_clauses(Source, model, Clauses),
    check_model(Clauses, Model),
    retractall(latest_model(_, _)),
    assertz(latest_model(Source, Model)).

complaint(error(noodle_error(_, Subject, Message), Context), ["fault", Cause, File, Line]) :- !,
    (   Subject == ""
    ->  Cause = Message
    ;   format(string(Cause), "~w: ~w", [Subject, Message])
    ),
    (   nonvar(Context), Context = file(Name, Line, _, _)
    ->  atom_string(Name, File)
    ;   File = "",
        Line = 0
    ).
complaint(error(resource_error(_), _), ["error", "it ran out of memory"]) :- !.
complaint(Error, ["error", Text]) :-
    format(string(Text), "~W", [Error, [quoted(true), max_depth(12)]]).
