:- module(test_loading, []).
:- use_module(library(plunit)).
:- use_module('../../noodle_pl/prolog/noodle').
:- use_module(support).

:- dynamic ran/0.

blamed(Loader, Text, Kind-Line) :-
    catch(given(Loader, Text), error(noodle_error(Kind, _, _), Place), true),
    nonvar(Place),
    Place = file(File, Line, _, _),
    file_name_extension(_, pl, File).

code(":- assertz(test_loading:ran).").
code("?- assertz(test_loading:ran).").
code("term_expansion(_, _) :- assertz(test_loading:ran).").
code("neighbourhood(a) :- assertz(test_loading:ran).").
code("neighbourhood(a) :- {|string||text|}.").

saved(utf8, "\uFEFF% caf\u00e9\r\nvariable x\r\n  in 0..1.\r\n").
saved(iso_latin_1, "% caf\u00e9\nvariable x in 0..1. % \u00e9\n").
saved(utf16le, "\uFEFF% caf\u00e9\r\nvariable x in 0..1.\r\n").
saved(utf8, "% old Mac\rvariable x in 0..1.\r").

% Consults a file after the library, and gives the errors that would have been printed.
:- dynamic reported/1, listening/0.
:- multifile user:message_hook/3.
user:message_hook(Error, error, _) :-
    listening,
    assertz(reported(Error)).

consulted(Module, File, Errors) :-
    in_project('noodle_pl/prolog/noodle', Library),
    Module:use_module(Library),
    setup_call_cleanup(assertz(listening), consult(Module:File), retractall(listening)),
    findall(Error, retract(reported(Error)), Errors).

:- begin_tests(loading).

test(decimals_come_back_in_their_own_units, Found == [0.45, 0.05, [x=[0.1, 0.3]]]) :-
    given(tenths:load_model, "parameter w[1..2]. variable x[1..2] in 0.0..1.
                              constraint c: x[1] >= 0.35. minimise sum(w) + x[2] * 1.5."),
    given(tenths:load_operators,
          "neighbourhood(a) :- variable([1], A), variable([2], B), swap(A, B)."),
    load_instance(tenths:[w=[0.1, 0.2]]),
    objective(tenths:[x=[0.3, 0.1]], Objective),
    violation(tenths:c, [x=[0.3, 0.1]], Violation),
    neighbour(tenths:a, [x=[0.3, 0.1]], Neighbour),
    Found = [Objective, Violation, Neighbour].

test(no_code_runs, [forall(( code(Text), member(Loader, [load_model, load_operators]) ))]) :-
    given(safe:load_model, "variable x in 0..1."),
    blamed(safe:Loader, Text, _-1),
    \+ ran.

test(encodings, [forall(saved(Encoding, Text)), Variables == [x]]) :-
    with_file(Text, Encoding, File, load_model(saved:File)),
    findall(V, network_variable(saved:V, _), Variables).

test(an_error_gives_the_line_of_its_atom, Blame == mode-3) :-
    given(lines:load_model, "variable x in 0..1."),
    blamed(lines:load_operators, "neighbourhood(a) :-\n  variable(_, A),\n  swap(A, B).", Blame).

test(a_fault_leaves_what_was_loaded, All == [[x=1]]) :-
    given(kept:load_model, "variable x in 0..1."),
    given(kept:load_operators, "neighbourhood(a) :- variable(_, T), set(T, 1)."),
    blamed(kept:load_model, "variable y in 0..1.\nvariable z in nowhere.", existence-2),
    blamed(kept:load_operators, "neighbourhood(a) :- true.\nneighbourhood(b) :- no.", existence-2),
    findall(N, neighbour(kept:a, [x=0], N), All).

test(json_instance, Objective == 7) :-
    given(data:load_model, "parameter w[1..2, 1..1]. variable x in 1..2. minimise w[x, 1]."),
    given(data:load_instance, "{\"w\": [[5], [7]], \"title\": \"ignored\"}"),
    blamed(data:load_instance, "{\n\"w\": [1,\n oops]}", syntax-3),
    objective(data:[x=2], Objective).

test(missing_instance, error(noodle_error(existence, _, _))) :-
    given(bare:load_model, "parameter n. variable x in 0..n."),
    objective(bare:[x=0], _).

test(consulting_twice_replaces, All == [[x=1, y=0]]) :-
    with_file("variable x in 0..1.\nvariable y in 0..1.\n\c
               neighbourhood(a) :- variable(x, _, T), set(T, 1).\n\c
               constraint c: x + y =< 1 and x < 2.\n", utf8, File,
              ( consulted(twice, File, []), consulted(twice, File, []) )),
    findall(N, neighbour(twice:a, [x=0, y=0], N), All).

test(consulting_blames_the_atom, Line == 4) :-
    with_file("variable x in 0..1.\nneighbourhood(a) :-\n  variable(_, T),\n  set(T, T).\n", utf8,
              File, consulted(wrong, File, [Error])),
    Error = error(noodle_error(type, "set(T, T)", _), file(_, Line, _, _)).

test(other_modules_keep_their_clauses) :-
    with_file("domain(plain).\n", utf8, File, consult(bystander:File)),
    clause(bystander:domain(plain), true).

:- end_tests(loading).
