:- module(noodle_decimals,
          [ integer_model/4,            % +Model0, +Given, -Model, -Places
            float_places/2,             % +Float, -Places
            given_places/2,             % +Data, -Given
            held_as/3,                  % +Places, +Written, -Held
            written_as/3                % +Places, +Held, -Written
          ]).
:- use_module('../io/faults').
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, max_list/2]).
:- autoload('decimals/places', [scaled_model/4]).

/** <module> Decimals, and the integers that hold them

A number with P decimal places is held times 10^P. decimals/ works out P for each part of a model.
*/

%!  integer_model(+Model0, +Given, -Model, -Places) is det.
%
%   As scaled_model/4, which a model without decimals does not pay to load.

integer_model(Model0, Given, Model, Places) :-
    (   ( member(given(_, P, _), Given), P > 0 ; has_literal(Model0) )
    ->  scaled_model(Model0, Given, Model, Places)
    ;   Model = Model0,
        Places = []
    ).

has_literal(Term) :-
    compound(Term),
    ( Term = decimal(_, _) -> true ; arg(_, Term, Part), has_literal(Part) ).

%!  float_places(+Float, -Places) is det.
%
%   The fewest places, from 1, that write Float.

float_places(Float, Places) :-
    (   abs(Float) < 1.0e14,
        between(1, 15, Places),
        Digits is round(Float * 10 ^ Places),
        abs(Digits) < 10 ^ 15,
        Digits / 10.0 ^ Places =:= Float
    ->  true
    ;   fault(type, Float, "expected a number of at most 15 digits", [])
    ).

%!  given_places(+Data, -Given) is det.
%
%   Given is what scaled_model/4 needs to know of Data, a list of Name=Value.

given_places(Data, Given) :-
    findall(given(Name, Most, 0),
            ( member(Name = Value, Data),
              findall(P, ( fraction_in(Value, Float), float_places(Float, P) ), Each),
              max_list(Each, Most) ),
            Given).

fraction_in(Value, Float) :-
    (   float(Value)
    ->  \+ ( abs(Value) =< 1.0e15, Value =:= round(Value) ),
        Float = Value
    ;   is_list(Value),
        member(Item, Value),
        fraction_in(Item, Float)
    ).

%!  held_as(+Places, +Written, -Held) is det.
%!  written_as(+Places, +Held, -Written) is det.
%
%   Of a number or nested lists of them. What Places cannot hold is left as it is.

held_as(Places, Written, Held) :-
    (   is_list(Written)
    ->  maplist(held_as(Places), Written, Held)
    ;   integer(Written)
    ->  Held is Written * 10 ^ Places
    ;   float(Written), abs(Written) =< 1.0e15,
        Digits is round(Written * 10 ^ Places),
        Digits / 10.0 ^ Places =:= Written
    ->  Held = Digits
    ;   Held = Written
    ).

written_as(0, Held, Held) :- !.
written_as(Places, Held, Written) :-
    ( is_list(Held) -> maplist(written_as(Places), Held, Written) ; Written is Held / 10.0 ^ Places ).
