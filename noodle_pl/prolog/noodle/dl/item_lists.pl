:- module(noodle_item_lists,
          [ mapped/4,                   % +List, ?Item, +Template, -Mapped
            zipped/4                    % +Operator, +These, +Those, -Zipped
          ]).
:- use_module('../io/faults').
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(terms), [mapsubterms/3]).

/** <module> New checked lists from old, item by item
*/

%!  mapped(+List, ?Item, +Template, -Mapped) is det.
%
%   Mapped has Template for each Item of List.

mapped(list(Items), Item, Template, list(Mapped)) :-
    findall(Template, member(Item, Items), Mapped).
mapped(for(Generators, Item), Item, Template, for(Generators, Template)).

%!  zipped(+Operator, +These, +Those, -Zipped) is det.
%
%   The lists must be written alike, so that their items pair off before there is any data.

zipped(Operator, These, Those, Zipped) :-
    (   alike(Operator, These, Those, Both)
    ->  Zipped = Both
    ;   fault(type, "expected the list of who is present to run over the same generators as the \c
                     demands or machines", [])
    ).

alike(Operator, list(These), list(Those), list(Items)) :-
    maplist(applied(Operator), These, Those, Items).
alike(Operator, for(Generators, This), for(Others, That0), for(Generators, Item)) :-
    maplist(renaming, Others, Generators, Names),
    mapsubterms(renamed(Names), Others-That0, Renamed-That),
    Renamed == Generators,
    applied(Operator, This, That, Item).

applied(Operator, A, B, Item) :-
    Item =.. [Operator, A, B].

renaming(in(Old, _, _), in(New, _, _), Old-New).
renaming(where(_), where(_), none).

renamed(Names, local(Old), local(New)) :-
    memberchk(Old-New, Names).
renamed(Names, in(Old, Low0, High0), in(New, Low, High)) :-
    memberchk(Old-New, Names),
    mapsubterms(renamed(Names), Low0-High0, Low-High).
