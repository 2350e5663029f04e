:- module(noodle_workspace,
          [ set_model/2,                % +Module, +Model
            extend_model/2,             % +Module, +Model
            set_data/2,                 % +Module, +Data
            set_scaled_data/3,          % +Module, +Given, +Data
            add_operator/3,             % +Module, +Name, +Clauses
            forget_operator/2,          % +Module, ?Name
            model_text/3,               % +Module, +Text, +File
            operators_text/3,           % +Module, +Text, +File
            current_model/2,            % +Module, -Model
            current_instance/2,         % +Module, -Instance
            operator_code/3             % +Module, ?Name, -Code
          ]).
:- use_module('../ql/compiler').
:- use_module('../io/faults').
:- use_module('../dl/instance').
:- use_module('../dl/model').
:- use_module('../ql/operators').
:- use_module('../ql/weights').
:- use_module('../io/reader').
:- use_module('../ql/machine').
:- use_module(library(lists), [member/2]).

/** <module> What each Prolog module has loaded

A module has at most one model and one instance of it, and any number of operators.
*/

:- dynamic
    model/2,                            % Module, Model
    loaded_instance/2,                  % Module, Instance
    operator/3.                         % Module, Name, Code

%!  set_model(+Module, +Model) is det.
%
%   The instance and operators of the model before it are dropped.

set_model(Module, Model) :-
    forget_operator(Module, _),
    extend_model(Module, Model).

%!  extend_model(+Module, +Model) is det.
%
%   Model adds declarations to the one before it, whose operators therefore stay.

extend_model(Module, Model) :-
    forget_instance(Module),
    retractall(model(Module, _)),
    assertz(model(Module, Model)).

%!  set_data(+Module, +Data) is det.

set_data(Module, Data) :-
    current_model(Module, Model),
    create_instance(Model, Data, Instance),
    set_instance(Module, Instance).

%!  set_scaled_data(+Module, +Given, +Data) is det.
%
%   As for create_instance/4.

set_scaled_data(Module, Given, Data) :-
    current_model(Module, Model),
    create_instance(Model, Given, Data, Instance),
    set_instance(Module, Instance).

set_instance(Module, Instance) :-
    forget_instance(Module),
    assertz(loaded_instance(Module, Instance)).

forget_instance(Module) :-
    forall(retract(loaded_instance(Module, Instance)), destroy_instance(Instance)).

%!  add_operator(+Module, +Name, +Clauses) is det.
%
%   Clauses, from compile_body/2, join any that Name has already.

add_operator(Module, Name, Clauses) :-
    install_clauses(Clauses, Code),
    assertz(operator(Module, Name, Code)).

%!  forget_operator(+Module, ?Name) is det.

forget_operator(Module, Name) :-
    forall(retract(operator(Module, Name, Code)), remove_code(Code)).

%!  model_text(+Module, +Text, +File) is det.
%!  operators_text(+Module, +Text, +File) is det.
%
%   Load all of Text, or nothing if it has a fault.

model_text(Module, Text, File) :-
    read_clauses(Text, File, Clauses),
    check_model(Clauses, Model),
    set_model(Module, Model).

operators_text(Module, Text, File) :-
    current_model(Module, Model),
    read_clauses(Text, File, Clauses),
    split_weights(Clauses, _, Others),
    check_operators(Model, Others, Operators),
    forall(member(operator(Name, Body, _), Operators),
           ( compile_body(Body, Compiled),
             forget_operator(Module, Name),
             add_operator(Module, Name, Compiled) )).

%!  current_model(+Module, -Model) is det.

current_model(Module, Model) :-
    (   model(Module, Loaded)
    ->  Model = Loaded
    ;   fault(existence, "no model is loaded in module ~q; call load_model/1 first", [Module])
    ).

%!  current_instance(+Module, -Instance) is det.
%
%   A model whose parameters all have defaults needs no data.

current_instance(Module, Instance) :-
    (   loaded_instance(Module, Loaded)
    ->  Instance = Loaded
    ;   current_model(Module, Model),
        memberchk(parameter(Name, _, _, none, _), Model)
    ->  fault(existence, "the parameter ~w has no value; call load_instance/1 first", [Name])
    ;   set_data(Module, []),
        current_instance(Module, Instance)
    ).

%!  operator_code(+Module, ?Name, -Code) is nondet.

operator_code(Module, Name, Code) :-
    (   nonvar(Name),
        \+ operator(Module, Name, _)
    ->  fault(existence, Name, "expected an operator that load_operators/1 has loaded", [])
    ;   operator(Module, Name, Code)
    ).
