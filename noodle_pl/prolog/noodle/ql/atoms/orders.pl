:- module(noodle_order_atoms, []).
:- use_module('../../io/loading').
:- use_module('../lookups').
:- use_module('../types').
:- use_module(library(lists), [append/3, member/2]).
:- use_with_engine('../order_moves').

/** <module> The selectors and modifiers of an order

Each names its order first. A segment is First-Last, or one element.
*/

% Each atom's role, its arguments after the order, and how it is written. Those in `in` are bound.
shape(element,          selector, [out(element)],                  "element(Order, E)").
shape(list_of,          selector, [in, out(list)],                 "list_of(Order, E, List)").
shape(position,         selector, [in, out(number)],               "position(Order, E, P)").
shape(previous,         selector, [in, out(element)],              "previous(Order, E, Before)").
shape(next,             selector, [in, out(element)],              "next(Order, E, After)").
shape(first,            selector, [in, out(element)],              "first(Order, List, E)").
shape(last,             selector, [in, out(element)],              "last(Order, List, E)").
shape(segment,          selector, [pair(in, out(element))],        "segment(Order, First-Last)").
shape(along,            selector, [segment, out(element)],         "along(Order, First-Last, E)").
shape(around,           selector, [in, pair(out(element), out(element))],
      "around(Order, E, First-Last)").
shape(near,             selector, [in, out(element)],              "near(Order, E, Other)").
shape(place,            selector, [in, out(list), out(number)],    "place(Order, E, List, P)").
shape(intact,           selector, [in],                            "intact(Order, E)").
shape(variable_of,      selector, [in, out(variable)],             "variable_of(Order, E, T)").
shape(critical_element, selector, [out(element)],                  "critical_element(Order, E)").
shape(critical_block,   selector, [pair(out(element), out(element))],
      "critical_block(Order, First-Last)").
shape(move,             modifier, [segment, in, in],
      "move(Order, Segment, Where), to after(E), before(E) or at(List, P)").
shape(move_after,       modifier, [segment, in],                   "move_after(Order, Segment, E)").
shape(move_before,      modifier, [segment, in],                   "move_before(Order, Segment, E)").
shape(remove,           modifier, [segment],                       "remove(Order, Segment)").
shape(reverse,          modifier, [segment],                       "reverse(Order, First-Last)").
shape(exchange,         modifier, [segment, segment],          "exchange(Order, Segment, Segment)").
shape(relax_element,    modifier, [in],                            "relax_element(Order, E)").

noodle_ql:usage(Name, Role, Usage) :-
    shape(Name, Role, _, Usage).
noodle_ql:usage(insert, modifier, "insert(Order, E, Where), to after(E), before(E) or at(List, P)").

noodle_ql:check(insert, [Order, Element, Where], Body) -->
    { Element \= _-_ },
    noodle_ql:check(move, [Order, Element, Where], Body).
noodle_ql:check(move, [Order, Segment, Where], Body) -->
    { member(Where-Kind-Rest, [ after(E)-move_after-[E], before(E)-move_before-[E],
                                at(List, Position)-move-[List, Position] ]) },
    order_atom(Kind, [Order, Segment|Rest], Body).
noodle_ql:check(relax, [Order, Element], Body) -->
    order_atom(relax_element, [Order, Element], Body).
noodle_ql:check(segment, [Order, First-Last], [Any|Body]) -->
    peek(lookup(First, _, free)),
    !,
    order_atom(element, [Order, First], [Any]),
    order_atom(segment, [Order, First-Last], Body).
noodle_ql:check(Name, Arguments, Body) -->
    { Name \== move },
    order_atom(Name, Arguments, Body).

order_atom(Name, [Order|Terms], [atom(Name, Order, Arguments, [])]) -->
    { shape(Name, _, Shapes, _), same_count(Shapes, Terms) },
    peek(order_types(Order, Types)),
    arguments(Shapes, Terms, Types, Arguments).

same_count(These, Those) :-
    length(These, Count),
    length(Those, Count).

arguments([], [], _, []) --> [].
arguments([Shape|Shapes], [Term|Terms], Types, Arguments) -->
    argument(Shape, Term, Types, Own),
    arguments(Shapes, Terms, Types, Rest),
    { append(Own, Rest, Arguments) }.

argument(in, Term, _, [Argument]) -->
    needs(Term, value(any), Argument).
argument(out(What), Term, Types, [Argument]) -->
    { memberchk(What-Type, [number-value(any)|Types]) },
    (   { Type = value(_) },
        \+ peek(lookup(Term, _, free))
    ->  needs(Term, value(any), Argument)
    ;   yields(Term, Type, Argument)
    ).
argument(pair(One, Other), First-Last, Types, Arguments) -->
    arguments([One, Other], [First, Last], Types, Arguments).
argument(segment, Term, Types, Arguments) -->
    { Term = First-Last -> true ; First-Last = Term-Term },
    arguments([in, in], [First, Last], Types, Arguments).

% An array comes before a constraint type of the same name.
order_types(Order, [element-Element, list-List, variable-variable(Arrays)], State) :-
    model_of(State, Model),
    findall(Array, ( member(decision(Array, _, Domain, _), Model), atom(Domain) ), Integers),
    (   memberchk(lists(Order, Indices, Universe, _), Model)
    ->  Element-Arrays = value([Universe])-Integers,
        ( Indices == [] -> List = value(any) ; List = value(Indices) )
    ;   memberchk(decision(Order, [_], Domain, _), Model), atom(Domain)
    ->  Element-List-Arrays = value([Domain])-value(any)-[Order]
    ;   memberchk(constraint(Order, _, _, _), Model)
    ->  Element-List-Arrays = value(any)-value(any)-Integers
    ;   complain(existence, "expected an order: an array of lists, a circuit, a permutation or a \c
                             type of disjunctive or cumulative constraints; found ~w",
                 [term(Order)], State)
    ).

noodle_ql:run(Name, Order, Arguments, State) :-
    shape(Name, _, _, _),
    run_on_order(Name, Order, Arguments, State).
