:- module(noodle_service,
          [ engine_request/2            % +Request, -Result
          ]).
:- use_module('../ql/compiler').
:- use_module('../dl/configurations').
:- use_module('../dl/evaluation').
:- use_module('../dl/instance').
:- use_module('../io/limits').
:- use_module('../io/loading').
:- use_module('../dl/network', [arc/4]).
:- use_module('../ql/machine').
:- load_engine_imports.

/** <module> The reference engine, as Python sees it

Python holds an instance or a stream of neighbours by an integer handle.
*/

:- dynamic held/2.                      % Handle, instance(Instance) or stream(Engine, Code)

%!  engine_request(+Request, -Result) is det.
%
%   Result is an integer, nested lists of integers, or `null`.

engine_request(instance(Model, Given, json(Data)), Handle) :-
    create_instance(Model, Given, Data, Instance),
    hold(instance(Instance), Handle).
engine_request(release(Handle), 0) :-
    forall(retract(held(Handle, Resource)), free(Resource)).
engine_request(interrupt(Stream), 0) :-
    forall(( held(Stream, stream(Engine, _)), is_engine(Engine) ),
           thread_signal(Engine, throw(interrupted))).
engine_request(evaluate(Handle, Values), Evaluation) :-
    checked(Handle, Values, Instance),
    evaluation(Instance, Values, Evaluation).
engine_request(conflicts(Handle, Values), Conflicts) :-
    checked(Handle, Values, Instance),
    values_valuation(Instance, Values, Valuation),
    conflicts(Instance, Valuation, Conflicts).
engine_request(arcs(Handle, Name), Arcs) :-
    held(Handle, instance(Instance)),
    atom_string(Type, Name),
    findall([From, To], arc(Instance, Type, From, To), Arcs).
engine_request(run(Body, stream(Handle, Values)), Stream) :-
    checked(Handle, Values, Instance),
    install(Body, Code),
    engine_create(Neighbour, found_in_time(Instance, run_code(Code, Instance, Values, Neighbour)),
                  Engine),
    hold(stream(Engine, Code), Stream).
engine_request(next(Stream, Count), Neighbours) :-
    held(Stream, stream(Engine, _)),
    take(Count, Engine, Neighbours).
engine_request(run(Body, evaluated_neighbours(Handle, Values, Limit)), Result) :-
    checked(Handle, Values, Instance),
    setup_call_cleanup(
        install(Body, Code),
        call_with_inference_limit(evaluated_neighbours(Code, Instance, Values, Rows), Limit, End),
        remove_code(Code)),
    (   End == inference_limit_exceeded
    ->  Result = null
    ;   Result = Rows
    ).

hold(Resource, Handle) :-
    flag(noodle_handle, Handle, Handle + 1),
    assertz(held(Handle, Resource)).

free(instance(Instance)) :-
    destroy_instance(Instance).
free(stream(Engine, Code)) :-
    ( is_engine(Engine) -> engine_destroy(Engine) ; true ),
    remove_code(Code).

checked(Handle, Values, Instance) :-
    held(Handle, instance(Instance)),
    check_values(Instance, Values).

install(Body, Code) :-
    compile_body(Body, Clauses),
    install_clauses(Clauses, Code).

take(Count, Engine, Items) :-
    (   Count > 0,
        engine_next(Engine, Item)
    ->  Items = [Item|Rest],
        Left is Count - 1,
        take(Left, Engine, Rest)
    ;   Items = []
    ).

evaluated_neighbours(Code, Instance, Values, Rows) :-
    findall([Neighbour, Evaluation],
            ( run_code(Code, Instance, Values, Neighbour),
              evaluation(Instance, Neighbour, Evaluation) ),
            Rows).

evaluation(Instance, Values, [Objective, Types]) :-
    values_valuation(Instance, Values, Valuation),
    objective_value(Instance, Valuation, Objective),
    findall([Violation, Holding, All],
            type_violation(Instance, Valuation, _, Violation, Holding/All),
            Types).
