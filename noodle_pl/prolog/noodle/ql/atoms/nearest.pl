:- module(noodle_nearest, []).
:- use_module('../../io/loading').
:- use_module('../lookups').
:- use_module('../types').
:- use_module(library(lists), [member/2]).
:- use_with_engine('../../dl/layout').

/** <module> nearest: the columns of a table, by ascending value in one row
*/

noodle_ql:usage(nearest, selector,
                "nearest(Table, From, To), with a table of two dimensions and a new name for To").
noodle_ql:check(nearest, [Table, From0, To0], [atom(nearest, Table, [From, To], [])]) -->
    declared(parameter(Table, Domains, _, _, _), "a parameter"),
    { Domains = [_, Columns] },
    needs(From0, value(any), From),
    peek(lookup(To0, To, free)),
    bind(To, value([Columns])).
noodle_ql:run(nearest, Table, [From, To], state(Instance, _, _, _)) :-
    once(Instance:table(Table, First, Ranges)),
    findall(Value-Column,
            ( indices_offset(Ranges, [From, Column], Offset),
              Cell is First + Offset,
              Instance:cell(Cell, Value) ),
            Pairs),
    keysort(Pairs, Sorted),
    member(_-To, Sorted).
