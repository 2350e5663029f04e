:- module(noodle_places,
          [ scaled_model/4              % +Model0, +Given, -Model, -Places
          ]).
:- use_module('../../io/faults').
:- use_module('../expressions', [mentions/2]).
:- use_module('../list_expressions', [list_part/3]).
:- use_module(rewriting).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/4]).
:- use_module(library(assoc), [assoc_to_list/2, empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/2, member/2]).

/** <module> How many decimal places each part of a model is held at

Each name first gets the fewest places that hold it exactly. Tables and derived arrays that are added
to finer ones then take those places too, so that the model keeps the form that it has on integers.
*/

%!  scaled_model(+Model0, +Given, -Model, -Places) is det.
%
%   Model computes on integers what Model0 computes on decimals. Given has given(Name, P, IsFixed)
%   for data of P places, which can be held at more unless IsFixed is 1. Places has these terms:
%
%     - name(Name, P) and domain(Name, P), where P is above 0;
%     - objective(P);
%     - leaf(Type, Violation, Time), for each constraint as it is written, in order;
%     - coarse(Type, Name), where Name holds whole start times of tasks with decimals.

scaled_model(Model0, Given, Model, Places) :-
    aggregate_all(max(P), ( P = 0 ; member(given(_, P, _), Given) ; mentions(Model0, decimal(_, P)) ),
                  Finest),
    empty_assoc(Empty),
    findall(Name-P, member(given(Name, P, _), Given), Stated),
    foldl(raise, Stated, Empty, Held0),
    settled(exact(Model0, Finest), Held0, Exact),
    settled(counts(Model0, Exact), Empty, Counts),
    rewritten(Model0, scales(Exact, Counts), _, Notes0),
    findall(Name-1, ( member(_-pin(Name), Notes0) ; member(given(Name, _, 1), Given) ), Pinned),
    foldl(raise, Pinned, Empty, Pins0),
    settled(pins(Model0), Pins0, Pins),
    settled(granted(Model0, Finest, Counts, Pins), Exact, Held),
    rewritten(Model0, scales(Held, Counts), Model, Notes),
    assoc_to_list(Held, Pairs),
    findall(Term, ( member(Pair, Pairs), held(Pair, Term) ; member(Note, Notes), noted(Note, Term) ),
            Places).

held(domain(Name)-P, domain(Name, P)) :- !.
held(Name-P, name(Name, P)).

noted(_-objective(P), objective(P)).
noted(Type-leaf(Violation, Time), leaf(Type, Violation, Time)).
noted(Type-coarse(Name), coarse(Type, Name)).

rewritten(Model0, Scales, Model, Notes) :-
    maplist(declaration_notes(Scales), Model0, Model, Each),
    append(Each, Notes).

declaration_notes(Scales, Declaration0, Declaration, Notes) :-
    place_of(Declaration0, Place),
    within(Place, phrase(declaration_scaled(Scales, Declaration0, Declaration), Own)),
    arg(1, Declaration0, Name),
    findall(Name-Note, member(Note, Own), Notes).

place_of(Declaration, Place) :-
    functor(Declaration, _, Arity),
    arg(Arity, Declaration, Place).

% Raises the numbers in an assoc by each Subject-Number that Rule gives, until none rises.
settled(Rule, Assoc0, Assoc) :-
    findall(Pair, call(Rule, Assoc0, Pair), Pairs),
    foldl(raise, Pairs, Assoc0, Assoc1),
    ( Assoc1 == Assoc0 -> Assoc = Assoc0 ; settled(Rule, Assoc1, Assoc) ).

raise(Subject-Number, Assoc0, Assoc) :-
    ( get_assoc(Subject, Assoc0, Old) -> true ; Old = 0 ),
    ( Number > Old -> put_assoc(Subject, Assoc0, Number, Assoc) ; Assoc = Assoc0 ).

definition(Model, Name, Expression, Place) :-
    (   member(derived(Name, _, _, Expression, Place), Model)
    ;   member(parameter(Name, _, _, Expression, Place), Model),
        Expression \== none
    ).

exact(Model, _, Held, Name-P) :-
    definition(Model, Name, Expression, Place),
    own_places(scales(Held, _), Expression, P),
    (   P > 18
    ->  within(Place, fault(type, "~w would need over 18 decimal places, as it multiplies decimals \c
                                   again and again; round it, as in (100 * X) div 1 * 0.01", [Name]))
    ;   true
    ).
exact(Model, Finest, Held, Subject-P) :-
    member(domain(Domain, Low, High, _), Model),
    own_places(scales(Held, _), list([Low, High]), Own),
    Own > 0,
    P is max(Own, Finest),
    ( Subject = domain(Domain) ; member(decision(Subject, _, Domain, _), Model) ).

counts(Model, Exact, Counts, Name-1) :-
    (   member(decision(Name, _, _, _), Model)
    ;   member(lists(Array, _, _, _), Model),
        list_part(Array, _, Name)
    ;   definition(Model, Name, Expression, _),
        once(( value_name(Expression, Part), get_assoc(Part, Counts, _) ))
    ),
    \+ get_assoc(Name, Exact, _).

pins(Model, Pins, Part-1) :-
    definition(Model, Name, Expression, _),
    get_assoc(Name, Pins, _),
    value_name(Expression, Part).

granted(Model, Finest, _, _, Held, Pair) :-
    exact(Model, Finest, Held, Pair).
granted(Model, Finest, Counts, Pins, Held, Name-P) :-
    rewritten(Model, scales(Held, Counts), _, Notes),
    member(_-wish(Name, P), Notes),
    P =< Finest,
    \+ get_assoc(Name, Pins, _).
