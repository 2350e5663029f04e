:- module(noodle_expansion, []).
:- use_module('../ql/compiler').
:- use_module('../io/faults').
:- use_module('../dl/model').
:- use_module('../dl/recurrences').
:- use_module('../ql/operators').
:- use_module('../io/reader').
:- use_module(workspace).

/** <module> Models and operators in consulted files

In a module that has itself loaded library(noodle), each declaration and `neighbourhood/1` clause is
checked as it is read, and expands to a directive that records the result. A file's first
declaration starts a new model, and its first clause of an operator replaces that operator.
*/

:- thread_local seen/2.                 % File, `model` or operator(Name)

expansion(begin_of_file, _, _) :- !,
    prolog_load_context(source, File),
    retractall(seen(File, _)),
    fail.
expansion(Term, Layout, Directives) :-
    ( is_declaration(Term) -> true ; is_operator_clause(Term) ),
    prolog_load_context(module, Module),
    uses_noodle(Module),
    source_location(File, Line),
    prolog_load_context(variable_names, Bindings),
    copy_term(Term-Bindings, Named-Names),
    name_variables(Named, Names),
    directives(clause(Named, Layout, origin(File, Line, on_disk)), Module, Directives).

uses_noodle(Module) :-
    module_property(noodle, file(Library)),
    source_file_property(Library, load_context(Module, _, _)),
    !.

directives(Clause, Module, [(:- noodle_workspace:Record)]) :-
    arg(1, Clause, Term),
    is_declaration(Term), !,
    (   seen_before(model)
    ->  current_model(Module, Model0),
        Record = extend_model(Module, Model)
    ;   Model0 = [],
        Record = set_model(Module, Model)
    ),
    ( Term = derived(_) -> derived_ahead(Module, Ahead) ; Ahead = [] ),
    check_declaration(Ahead, Clause, Model0, Declared),
    with_recurrences(Declared, Model),
    see_now(model).
directives(Clause, Module, Directives) :-
    within(Clause, current_model(Module, Model)),
    check_operator_clause(Model, Clause, Name, Body),
    compile_body(Body, Compiled),
    Add = (:- noodle_workspace:add_operator(Module, Name, Compiled)),
    (   seen_before(operator(Name))
    ->  Directives = [Add]
    ;   Directives = [(:- noodle_workspace:forget_operator(Module, Name)), Add],
        see_now(operator(Name))
    ).

% A definition may use an array that the file declares further down.
derived_ahead(Module, Heads) :-
    prolog_load_context(stream, Stream),
    (   stream_property(Stream, reposition(true)),
        stream_property(Stream, position(Here))
    ->  call_cleanup(findall(Head, later_head(Stream, Module, Head), Heads),
                     set_stream_position(Stream, Here))
    ;   Heads = []
    ).

later_head(Stream, Module, Head) :-
    repeat,
    read_term(Stream, Term, [module(Module), variable_names(Names), syntax_errors(quiet)]),
    (   Term == end_of_file
    ->  !,
        fail
    ;   name_variables(Term, Names),
        derived_head(Term, Head)
    ).

seen_before(What) :-
    prolog_load_context(source, File),
    seen(File, What),
    !.

see_now(What) :-
    prolog_load_context(source, File),
    assertz(seen(File, What)).

:- multifile user:term_expansion/4.
:- dynamic user:term_expansion/4.

user:term_expansion(Term, Layout, Directives, _) :-
    nonvar(Term),
    expansion(Term, Layout, Directives).
