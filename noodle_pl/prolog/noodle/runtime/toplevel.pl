:- module(noodle_toplevel, []).
:- user:use_module('../../noodle').
:- use_module('../dl/configurations').
:- use_module('../io/files').
:- use_module(export, [given_json/2]).
:- use_module(workspace).
:- use_module(library(lists), [last/2, member/2]).

/** <module> The toplevel that `noodle repl` starts

Its one argument names a JSON file with the model, data, operators and start.
*/

:- dynamic user:start/1.

prepare :-
    catch(load_everything, Error, ( print_message(error, Error), halt(2) )),
    set_prolog_flag(answer_write_options,
                    [quoted(true), portray(true), max_depth(200), spacing(next_argument)]),
    load_init_file.

% It comes last, so that its flags and operators do not change how Noodle's own files read.
load_init_file :-
    (   absolute_file_name(user_app_config('init.pl'), File, [access(read), file_errors(fail)])
    ->  load_files(user:File, [scope_settings(false)])
    ;   true
    ).

load_everything :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, File),
    file_data(File, [model=[Model, Origin, GivenJson], data=json(Data), operators=Operators,
                     start=Start]),
    model_text(user, Model, Origin),
    given_json(Given, GivenJson),
    set_scaled_data(user, Given, Data),
    forall(member([Source, From], Operators), operators_text(user, Source, From)),
    (   is_list(Start)
    ->  current_instance(user, Instance),
        check_values(Instance, Start),
        values_configuration(Instance, Start, Configuration),
        assertz(user:start(Configuration))
    ;   true
    ),
    hint(Start, Operators).

hint(Start, Operators) :-
    (   is_list(Start)
    ->  Given = 'start(C), ', Configuration = 'C'
    ;   Given = '', Configuration = '[Array=Values]'
    ),
    (   Operators == []
    ->  Load = 'load_operators(\'moves.pl\'), '
    ;   Load = ''
    ),
    format("Step through neighbours with ; after: ~w~wneighbour(Operator, ~w, N).~n",
           [Load, Given, Configuration]),
    format("Also try network_arc(Type, A, B), objective/2 and violation/3. Leave with halt.~n").
