:- module(noodle_set_atoms,
          [ set_atom/5                  % +Name, +Arguments, -Body, +State0, -State
          ]).
:- use_module(types).
:- use_module(lookups).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> NoodleQL's atoms on sets and constraint-directed neighbourhoods

Once checked, flip/3 on a set is `flip_member` and swap/4 is `swap_members`. A neighbourhood and
its move make one kind, such as 'preserving transfer'.
*/

%   move(?Term, ?Kind, ?Sort, ?Variable, ?Contents, ?Partners)

move(add(S, V),         add,          sets,     S, [V],    []).
move(drop(S, U),        drop,         sets,     S, [U],    []).
move(flip(S, U, V),     flip_member,  sets,     S, [U, V], []).
move(transfer(S, U, T), transfer,     sets,     S, [U],    [T]).
move(swap(S, U, V, T),  swap_members, sets,     S, [U, V], [T]).
move(set(T, D),         set,          integers, T, [D],    []).
move(swap(A, B),        swap,         integers, A, [],     [B]).

%!  set_atom(+Name, +Arguments, -Body, +State0, -State) is semidet.

set_atom(member, [U0, S0], [atom(member, Target, [U, S], [])]) -->
    peek(arrays_of(sets, Sets)),
    (   peek(lookup(S0, S, free))
    ->  infer_array(may_contain(U0), Array),
        yields(S0, variable([Array]), S)
    ;   yields(S0, variable(Sets), S)
    ),
    peek(type_of(S, variable(Arrays))),
    { Arrays = [Target] -> true ; Target = '' },
    peek(domains(Arrays, Domains)),
    yields(U0, value(Domains), U).
set_atom(Neighbourhood, [Type, Move], [atom(Kind, Type, Arguments, [])]) -->
    { memberchk(Neighbourhood, [decreasing, preserving, increasing]) },
    declared(constraint(Type, _, _, _), "a constraint type"),
    (   { move(Move, Name, _, _, _, _) }
    ->  { atomic_list_concat([Neighbourhood, Name], ' ', Kind) },
        move_arguments(yields, Move, Arguments)
    ;   peek(complain(syntax, "expected a move: add(S, V), drop(S, U), flip(S, U, V), \c
                               transfer(S, U, T), swap(S, U, V, T), set(T, D) or swap(A, B)", []))
    ).
set_atom(Name, Written, [atom(Kind, '', Arguments, [])]) -->
    { Move =.. [Name|Written], move(Move, Kind, sets, First, _, _) },
    ( { Name == flip } -> peek(is_set(First)) ; [] ),
    move_arguments(needs, Move, Arguments).

move_arguments(Mode, Move, [First|Rest]) -->
    { move(Move, _, Sort, First0, Contents0, Partners0) },
    peek(arrays_of(Sort, All)),
    call(Mode, First0, variable(All), First),
    peek(type_of(First, variable(Arrays))),
    peek(domains(Arrays, Domains)),
    peek(alike(All, Domains, Alike)),
    foldl(argument(Mode, value(Domains)), Contents0, Contents),
    foldl(argument(Mode, variable(Alike)), Partners0, Partners),
    { append(Contents, Partners, Rest) }.

argument(Mode, Type, Term, Argument) -->
    call(Mode, Term, Type, Argument).

array(Sort, Array, Domain, State) :-
    model_of(State, Model),
    member(decision(Array, _, Declared, _), Model),
    ( Declared = subsets(Domain) -> Sort = sets ; Domain = Declared, Sort = integers ).

arrays_of(Sort, Arrays, State) :-
    findall(Array, array(Sort, Array, _, State), Arrays),
    (   Arrays == []
    ->  complain(type, "this needs variables that hold ~w, and the model has none", [Sort], State)
    ;   true
    ).

domains(Arrays, Domains, State) :-
    findall(Domain, ( member(Array, Arrays), array(_, Array, Domain, State) ), Repeated),
    sort(Repeated, Domains).

% Sets exchange members only within one universe; integers may where their domains overlap.
alike(Arrays, Domains, Alike, State) :-
    findall(Array,
            ( member(Array, Arrays),
              array(Sort, Array, Domain, State),
              once(( Sort == integers ; fits(value([Domain]), value(Domains), State) )) ),
            Alike).

is_set(Term, State) :-
    lookup(Term, _, variable(Arrays), State),
    forall(member(Array, Arrays), array(sets, Array, _, State)).

may_contain(U, State, decision(_, _, subsets(Universe), _)) :-
    may_be(State, U, value([Universe])).
