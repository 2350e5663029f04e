:- module(noodle_recurrences,
          [ with_recurrences/2          % +Model0, -Model
          ]).
:- use_module(expressions, [mentions/2]).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(ugraphs), [transitive_closure/2, vertices_edges_to_ugraph/3]).

/** <module> Derived variables that depend on one another through the current values

Such arrays make a recurrence, and it gets a constraint type that no variable needs itself. An array
that reads itself only at fixed indices needs none, as loading the data settles that.
*/

%!  with_recurrences(+Model0, -Model) is det.
%
%   Model ends with a constraint acyclic(Array, ...) for each recurrence, in place of any older.

with_recurrences(Model0, Model) :-
    exclude(is_recurrence, Model0, Declared),
    empty_assoc(Seen),
    (   foldl(reads_only_earlier, Declared, Seen, _)
    ->  Model = Declared
    ;   findall(Constraint, recurrence(Declared, Constraint), Constraints),
        append(Declared, Constraints, Model)
    ).

is_recurrence(constraint(_, Body, _, _)) :-
    functor(Body, acyclic, _).

reads_only_earlier(Declaration, Seen0, Seen) :-
    arg(1, Declaration, Name),
    (   Declaration = derived(_, _, _, Definition, _)
    ->  put_assoc(Name, Seen0, true, Seen),
        \+ varies(Definition, [Name]),
        forall(mentions(Definition, variable(Read, _)),
               ( get_assoc(Read, Seen, _) ; sub_atom(Read, _, _, _, '.') ))
    ;   Declaration = decision(_, _, _, _)
    ->  put_assoc(Name, Seen0, true, Seen)
    ;   Seen = Seen0
    ).

recurrence(Model, constraint(Type, Body, [], Place)) :-
    findall(Name-Read,
            ( member(derived(Name, _, _, Definition, _), Model),
              mentions(Definition, variable(Read, _)) ),
            Edges),
    vertices_edges_to_ugraph([], Edges, Graph),
    transitive_closure(Graph, Closure),
    member(derived(First, _, _, _, Place), Model),
    findall(Name,
            ( member(derived(Name, _, _, _, _), Model),
              reaches(Closure, First, Name),
              reaches(Closure, Name, First) ),
            Arrays),
    Arrays = [First|_],
    once(( member(Name, Arrays),
           memberchk(derived(Name, _, _, Definition, _), Model),
           varies(Definition, Arrays) )),
    Body =.. [acyclic|Arrays],
    atom_concat(acyclic_, First, Wanted),
    unused(Wanted, Model, Type).

reaches(Closure, From, To) :-
    memberchk(From-Reached, Closure),
    ord_memberchk(To, Reached).

% Which variables of Arrays a definition needs depends on the configuration.
varies(Definition, Arrays) :-
    mentions(Definition, Part),
    (   Part = variable(Name, Choice),
        memberchk(Name, Arrays)
    ;   (   Part = sum_by(_, Choice, _, _, _, Chosen)
        ;   Part = if(Choice, Then, Else),
            Arrays = [_, _|_],
            Chosen = Then-Else
        ),
        mentions(Chosen, variable(Name, _)),
        memberchk(Name, Arrays)
    ),
    mentions(Choice, variable(_, _)),
    !.

unused(Wanted, Model, Type) :-
    (   memberchk(constraint(Wanted, _, _, _), Model)
    ->  atom_concat(Wanted, '_', Longer),
        unused(Longer, Model, Type)
    ;   Type = Wanted
    ).
