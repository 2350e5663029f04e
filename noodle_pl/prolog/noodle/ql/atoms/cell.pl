:- module(noodle_cell, []).
:- use_module('../../io/loading').
:- use_module('../lookups').
:- use_module('../types').
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [append/3, same_length/2]).
:- use_with_engine('../../dl/layout').

/** <module> cell: a variable with the indices that the user declared

An imported array closes up over its fixed and defined cells. The table noodle_places_ARRAY then
holds each cell's place in it, from 1, or else 0. Without that table this is variable/3.
*/

noodle_ql:usage(cell, selector, "cell(Array, Index, T)").
noodle_ql:check(cell, [Array, Index, T0], [atom(cell, Array, Arguments, [])]) -->
    declared(decision(Array, Domains, _, _), "an array of decision variables"),
    { same_length(Domains, Indices) },
    (   { Index = '$VAR'(anonymous(_)) }
    ->  foldl(temporary, Indices)
    ;   { is_list(Index) -> Terms = Index ; Terms = [Index] },
        foldl(any_value, Terms, Indices)
    ),
    yields(T0, variable([Array]), T),
    { append(Indices, [T], Arguments) }.
noodle_ql:run(cell, Array, Arguments, State) :-
    once(append(Indices, [Variable], Arguments)),
    arg(1, State, Instance),
    atom_concat(noodle_places_, Array, Places),
    (   Instance:table(Places, FirstCell, Ranges)
    ->  once(Instance:decision(Array, First, _, _, _)),
        indices_offset(Ranges, Indices, Offset),
        Cell is FirstCell + Offset,
        once(Instance:cell(Cell, Place)),
        Place > 0,
        Variable is First + Place - 1
    ;   noodle_machine:select_variable(State, Array, Indices, Variable)
    ).

any_value(Term, Argument) -->
    yields(Term, value(any), Argument).
