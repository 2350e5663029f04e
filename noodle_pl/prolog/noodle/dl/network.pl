:- module(noodle_network,
          [ add_arcs/3,                 % +Instance, +Type, +Shapes
            arc/4,                      % +Instance, +Type, ?From, ?To
            arc_constraint/5            % +Instance, +Type, +From, +To, -Id
          ]).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

/** <module> The arcs of the Typed Constraint Network

Only decision variables have arcs, and lists have none. A narrow constraint's are facts, link(From, Type, To, Ids). A
wide one is stored once as a clique, and its arcs follow by rule.
*/

widest_written_out(8).

%!  add_arcs(+Instance, +Type, +Shapes) is det.
%
%   Shapes is a list of Id-Shape, with the shapes of ground_constraint/3.

add_arcs(Instance, Type, Shapes) :-
    findall(Arc-Id, ( member(Id-Shape, Shapes), narrow_arc(Shape, Instance, Arc) ), Arcs),
    keysort(Arcs, Sorted),
    group_pairs_by_key(Sorted, Links),
    forall(member((From-To)-Ids, Links), assertz(Instance:link(From, Type, To, Ids))),
    forall(( member(Id-Shape, Shapes), clique(Shape, Instance, wide, Members) ),
           add_clique(Instance, Type, Id, Members)).

narrow_arc(arc(From, To), Instance, From-To) :-
    is_vertex(Instance, From),
    is_vertex(Instance, To).
narrow_arc(Shape, Instance, From-To) :-
    clique(Shape, Instance, narrow, Members),
    member(From, Members),
    member(To, Members),
    From \== To.

is_vertex(Instance, Variable) :-
    Instance:size(Decisions, _),
    Variable =< Decisions,
    \+ Instance:list_cell(Variable).

clique(every_pair(Scope), Instance, Width, Members) :-
    include(is_vertex(Instance), Scope, Members),
    length(Members, Count),
    widest_written_out(Widest),
    ( Count > Widest -> Width = wide ; Width = narrow ).

add_clique(Instance, Type, Id, Members) :-
    assertz(Instance:clique(Id, Members)),
    forall(member(Variable, Members), assertz(Instance:in_clique(Variable, Type, Id))).

%!  arc(+Instance, +Type, ?From, ?To) is nondet.
%
%   Each arc once, ascending by From and then by To.

arc(Instance, Type, From, To) :-
    (   var(From), var(To)
    ->  Instance:size(Decisions, _),
        between(1, Decisions, From)
    ;   true
    ),
    anchored_arc(Instance, Type, From, To).

anchored_arc(Instance, Type, From, To) :-
    (   nonvar(From), nonvar(To)
    ->  once(arc_constraint(Instance, Type, From, To, _))
    ;   ( nonvar(From) -> Known-Other = From-To ; Known-Other = To-From ),
        (   Instance:in_clique(Known, Type, _)
        ->  findall(Other,
                    ( Instance:link(From, Type, To, _) ; fellow(Instance, Type, Known, Other) ),
                    Repeated),
            sort(Repeated, Others),
            member(Other, Others)
        ;   Instance:link(From, Type, To, _)
        )
    ).

fellow(Instance, Type, Variable, Other) :-
    Instance:in_clique(Variable, Type, Id),
    Instance:clique(Id, Members),
    member(Other, Members),
    Other \== Variable.

%!  arc_constraint(+Instance, +Type, +From, +To, -Id) is nondet.
%
%   The constraint Id gives this arc.

arc_constraint(Instance, Type, From, To, Id) :-
    Instance:link(From, Type, To, Ids),
    member(Id, Ids).
arc_constraint(Instance, Type, From, To, Id) :-
    From \== To,
    Instance:in_clique(From, Type, Id),
    Instance:in_clique(To, Type, Id).
