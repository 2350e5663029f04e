:- module(noodle_order_moves,
          [ run_on_order/4,             % +Kind, +Name, ?Arguments, +State
            refill_elements/2           % +Relaxed, +State
          ]).
:- use_module('../dl/arithmetic', [valuation/3]).
:- use_module('../dl/critical').
:- use_module(order_layouts).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(lists),
              [append/2, append/3, last/2, member/2, nextto/3, nth0/3, nth0/4, reverse/2]).

/** <module> What the atoms on orders mean

State is that of machine.pl, and an order is a term of order_layouts.pl. Within this module a list
goes by its offset, and so does a place in it.
*/

%!  run_on_order(+Kind, +Name, ?Arguments, +State) is nondet.
%
%   Fails where the configuration holds no order, as a broken circuit does not.

run_on_order(Kind, Name, Arguments, State) :-
    load_order(State, Name, Order),
    Atom =.. [Kind|Arguments],
    (   Atom = relax_element(Element)
    ->  selects(element(Element), Order, State),
        arg(4, State, Waiting),
        Entry = relaxed(element(Name, Element)),
        ( memberchk(Entry, Waiting) -> true ; setarg(4, State, [Entry|Waiting]) )
    ;   edits(Atom, Order, Lists)
    ->  store_order(State, Order, Lists)
    ;   selects(Atom, Order, State)
    ).

lists_of(order(_, _, _, Lists), Lists).

numbered(order(_, _, First, Lists), Number, Offset, List) :-
    nth0(Offset, Lists, List),
    Number is First + Offset.

% Before is the part of its list up to Element, and After the part beyond it.
located(Order, Element, Number, Before, After) :-
    numbered(Order, Number, _, List),
    append(Before, [Element|After], List),
    !.

% Run is a segment that starts at Place, which is Offset-Position or else `out`.
segment(Order, First, Last, Place, Run) :-
    (   located(Order, First, Number, Before, After)
    ->  once(( append(Start, [Last|_], [First|After]), append(Start, [Last], Run) )),
        once(numbered(Order, Number, Offset, _)),
        length(Before, Position),
        Place = Offset-Position
    ;   First == Last,
        selects(element(First), Order, _),
        Place-Run = out-[First]
    ).

% Selectors

selects(element(Element), order(_, Elements, _, _), _) :-
    member(Element, Elements).
selects(list_of(Element, Number), Order, _) :-
    located(Order, Element, Number, _, _).
selects(position(Element, Position), Order, _) :-
    located(Order, Element, _, Before, _),
    length([Element|Before], Count),
    Position = Count.
selects(previous(Element, Other), Order, _) :-
    located(Order, Element, _, Before, _),
    last(Before, Other).
selects(next(Element, Other), Order, _) :-
    located(Order, Element, _, _, [Other|_]).
selects(first(Number, Element), Order, _) :-
    numbered(Order, Number, _, [Element|_]).
selects(last(Number, Element), Order, _) :-
    numbered(Order, Number, _, List),
    last(List, Element).
selects(segment(First, Last), Order, State) :-
    selects(element(First), Order, State),
    ( located(Order, First, _, _, After) -> member(Last, [First|After]) ; Last = First ).
selects(along(First, Last, Element), Order, _) :-
    segment(Order, First, Last, _, Run),
    member(Element, Run).
selects(around(Element, First, Last), Order, State) :-
    ( located(Order, Element, _, Before, _) -> reverse(Before, Back) ; Back = [] ),
    member(First, [Element|Back]),
    selects(segment(Element, Last), Order, State).
selects(near(Element, Other), Order, State) :-
    selects(element(Element), Order, State),
    ( Other = Element ; selects(element(Other), Order, State), Other \== Element ).
selects(place(Element, Number, Position), Order, State) :-
    selects(element(Element), Order, State),
    numbered(Order, Number, Offset, List),
    admits(Order, Offset, Element),
    length([Element|List], Count),
    between(1, Count, Position).
selects(intact(Element), Order, State) :-
    selects(element(Element), Order, State),
    ( located(Order, Element, _, Before, After) -> append(Before, After, Others) ; Others = [] ),
    arg(4, State, Waiting),
    \+ ( member(relaxed(element(_, Relaxed)), Waiting), memberchk(Relaxed, [Element|Others]) ).
selects(variable_of(Element, Variable), Order, State) :-
    selects(element(Element), Order, State),
    Order \= order(cells(_, _, _), _, _, _),
    placing_variables(Order, Element, [Variable]).
selects(critical_element(Element), Order, State) :-
    critical_run(Order, State, Run),
    member(Element, Run).
selects(critical_block(First, Last), Order, State) :-
    critical_run(Order, State, [First|Rest]),
    last(Rest, Last).

critical_run(Order, State, Run) :-
    State = state(Instance, Values, _, _),
    valuation(Instance, Values, Valuation),
    critical_variables(Valuation, Critical),
    numbered(Order, _, _, List),
    findall(Element,
            ( member(Element, List),
              once(( placing_variables(Order, Element, Variables),
                     member(Variable, Variables),
                     memberchk(Variable, Critical) )) ),
            Counted),
    runs(Counted, List, Order-Values, Runs),
    member(Run, Runs).

runs([], _, _, []).
runs([Element|Later], List, Order-Values, Runs) :-
    runs(Later, List, Order-Values, Rest),
    (   Rest = [[Next|Run]|Others],
        nextto(Element, Next, List),
        touches(Order, Values, Element, Next)
    ->  Runs = [[Element, Next|Run]|Others]
    ;   Runs = [[Element]|Rest]
    ).

% Modifiers. Each gives the new lists, or `refused`.

edits(Atom, Order, Lists) :-
    functor(Atom, Kind, _),
    memberchk(Kind, [move, move_after, move_before, remove, reverse, exchange]),
    ( edit(Atom, Order, Edited) -> Lists = Edited ; Lists = refused ).

edit(move(First, Last, Number, Position), Order, Lists) :-
    numbered(Order, Number, Offset, List),
    length(List, Count),
    At is Position - 1,
    between(0, Count, At),
    moved(Order, First, Last, Offset-At, Lists).
edit(move_before(First, Last, Element), Order, Lists) :-
    segment(Order, Element, Element, Offset-At, _),
    moved(Order, First, Last, Offset-At, Lists).
edit(move_after(First, Last, Element), Order, Lists) :-
    segment(Order, Element, Element, Offset-Position, _),
    At is Position + 1,
    moved(Order, First, Last, Offset-At, Lists).
edit(remove(First, Last), Order, Lists) :-
    moved(Order, First, Last, out, Lists).
edit(reverse(First, Last), Order, Lists) :-
    segment(Order, First, Last, Place, Run),
    reverse(Run, Reversed),
    spliced(Order, [Place-Run-Reversed], Lists).
edit(exchange(First, Last, From, To), Order, Lists) :-
    segment(Order, First, Last, Here, These),
    segment(Order, From, To, There, Those),
    \+ ( member(Element, These), memberchk(Element, Those) ),
    may_go(Order, These, Here, There),
    may_go(Order, Those, There, Here),
    spliced(Order, [Here-These-Those, There-Those-These], Lists).

moved(Order, First, Last, Gap, Lists) :-
    segment(Order, First, Last, Place, Run),
    length(Run, Count),
    \+ ( Place = Offset-Start, Gap = Offset-At, At > Start, At < Start + Count ),
    may_go(Order, Run, Place, Gap),
    spliced(Order, [Place-Run-[], Gap-[]-Run], Lists).

may_go(Order, Run, Place, Gap) :-
    ( Place = From-_ -> true ; From = out ),
    ( Gap = To-_ -> true ; To = out ),
    ( From == To -> true ; forall(member(Element, Run), admits(Order, To, Element)) ).

% Each change is Place-Old-New. The latest place goes first, so that the others stay true.
spliced(Order, Changes, Lists) :-
    lists_of(Order, Lists0),
    sort(0, @>=, Changes, Sorted),
    foldl(splice, Sorted, Lists0, Lists).

splice(out-_-_, Lists, Lists).
splice((Offset-Position)-Old-New, Lists0, Lists) :-
    nth0(Offset, Lists0, List0, Others),
    length(Before, Position),
    append(Before, Rest, List0),
    append(Old, After, Rest),
    append([Before, New, After], List),
    nth0(Offset, Lists, List, Others).

%!  refill_elements(+Relaxed, +State) is nondet.
%
%   Relaxed holds element(Order, Element). Each in turn takes each place, list by list, and then none.

refill_elements([], _).
refill_elements(Relaxed, State) :-
    Relaxed = [element(Name, _)|_],
    load_order(State, Name, Order),
    lists_of(Order, Lists0),
    maplist(arg(2), Relaxed, Elements),
    maplist(exclude(among(Elements)), Lists0, Emptied),
    foldl(anywhere(Order), Elements, Emptied, Lists),
    store_order(State, Order, Lists).

among(Elements, Element) :-
    memberchk(Element, Elements).

anywhere(Order, Element, Lists0, Lists) :-
    nth0(Offset, Lists0, List0, Others),
    admits(Order, Offset, Element),
    append(Before, After, List0),
    append(Before, [Element|After], List),
    nth0(Offset, Lists, List, Others).
anywhere(Order, Element, Lists, Lists) :-
    admits(Order, out, Element).
