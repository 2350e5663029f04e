:- module(noodle,
          [ load_model/1,               % :File
            load_instance/1,            % :FileOrData
            load_operators/1,           % :File
            neighbour/3,                % :Operator, +Configuration, -Neighbour
            objective/2,                % :Configuration, -Objective
            violation/3,                % :Type, +Configuration, -Violation
            network_domain/3,           % :Name, -Low, -High
            network_variable/2,         % :Variable, -Domain
            network_arc/3               % :Type, ?From, ?To
          ]).
:- reexport(noodle/io/syntax).
:- use_module(noodle/dl/configurations).
:- use_module(noodle/dl/decimals, [written_as/3]).
:- use_module(noodle/dl/evaluation).
:- use_module(noodle/dl/instance, [instance_places/3]).
:- use_module(noodle/runtime/expansion).
:- use_module(noodle/io/faults).
:- use_module(noodle/io/files).
:- use_module(noodle/io/limits).
:- use_module(noodle/io/loading).
:- use_module(noodle/dl/network).
:- use_module(noodle/ql/machine).
:- use_module(noodle/runtime/workspace).
:- use_module(library(lists), [member/2]).
:- load_engine_imports.

/** <module> Constraint models and the moves over them

    ?- load_model('tsp.pl'), load_instance('four.json'), load_operators('moves.pl').
    ?- neighbour(two_opt, [next=[2,3,4,1]], Neighbour).

Each predicate works on what its calling module has loaded, so `a:load_model(File)` and
`b:load_model(Other)` don't mix. The loaders read files as data and run nothing from them.
*/

:- meta_predicate
    load_model(:),
    load_instance(:),
    load_operators(:),
    neighbour(:, +, -),
    objective(:, -),
    violation(:, +, -),
    network_domain(:, ?, ?),
    network_variable(:, ?),
    network_arc(:, ?, ?).

%!  load_model(:File) is det.
%
%   Load a NoodleDL file, in place of the model, instance and operators loaded before.

load_model(Module:Spec) :-
    file_text(Spec, pl, File, Text),
    model_text(Module, Text, File).

%!  load_instance(:FileOrData) is det.
%
%   Give the model its data: a JSON file, or a list of Name=Value with tables as nested lists.

load_instance(Module:Source) :-
    (   \+ is_list(Source)
    ->  file_data(Source, Data)
    ;   member(Entry, Source),
        \+ ( Entry = (Name = _), atom(Name) )
    ->  fault(data, Entry, "expected Name=Value", [])
    ;   Data = Source
    ),
    set_data(Module, Data).

%!  load_operators(:File) is det.
%
%   Check and compile a NoodleQL file. Its operators replace any of the same names.

load_operators(Module:Spec) :-
    file_text(Spec, pl, File, Text),
    operators_text(Module, Text, File).

%!  neighbour(:Operator, +Configuration, -Neighbour) is nondet.
%
%   One solution for each way in which Operator changes Configuration, such as `[next=[2,3,1]]`.
%   An unbound Operator stands for each in turn.

neighbour(Module:Operator, Configuration, Neighbour) :-
    current_instance(Module, Instance),
    configuration_values(Instance, Configuration, Start),
    operator_code(Module, Operator, Code),
    found_in_time(Instance, run_code(Code, Instance, Start, Values)),
    values_configuration(Instance, Values, Neighbour).

%!  objective(:Configuration, -Objective) is det.
%
%   Objective is 0 where the model has none.

objective(Module:Configuration, Objective) :-
    valued(Module, Configuration, Instance, Valuation),
    objective_value(Instance, Valuation, Value),
    in_units(Instance, objective, Value, Objective).

%!  violation(:Type, +Configuration, -Violation) is nondet.
%
%   The total violation of each constraint type.

violation(Module:Type, Configuration, Violation) :-
    valued(Module, Configuration, Instance, Valuation),
    type_violation(Instance, Valuation, Type, Total, _),
    in_units(Instance, type(Type), Total, Violation).

in_units(Instance, Subject, Held, Number) :-
    instance_places(Instance, Subject, Places),
    written_as(Places, Held, Written),
    Number = Written.

valued(Module, Configuration, Instance, Valuation) :-
    current_instance(Module, Instance),
    configuration_values(Instance, Configuration, Values),
    values_valuation(Instance, Values, Valuation).

%!  network_domain(:Name, ?Low, ?High) is nondet.

network_domain(Module:Name, Low, High) :-
    current_instance(Module, Instance),
    Instance:domain(Name, HeldLow, HeldHigh),
    in_units(Instance, domain(Name), [HeldLow, HeldHigh], [Low, High]).

%!  network_variable(:Variable, ?Domain) is nondet.
%
%   Each decision variable, such as `next[1]`, with the name of its domain.

network_variable(Module:Term, Domain) :-
    current_instance(Module, Instance),
    variable_term(Instance, _, Term, Domain).

%!  network_arc(:Type, ?From, ?To) is nondet.
%
%   Each arc of the Typed Constraint Network between two decision variables.

network_arc(Module:Type, FromTerm, ToTerm) :-
    current_instance(Module, Instance),
    Instance:constraint_type(Type),
    ( ground(FromTerm) -> variable_term(Instance, From, FromTerm, _) ; true ),
    ( ground(ToTerm) -> variable_term(Instance, To, ToTerm, _) ; true ),
    arc(Instance, Type, From, To),
    variable_term(Instance, From, FromTerm, _),
    variable_term(Instance, To, ToTerm, _).
