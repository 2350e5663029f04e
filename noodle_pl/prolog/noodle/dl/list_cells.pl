:- module(noodle_list_cells,
          [ list_parts/3,               % +Elements, +Numbers, -Parts
            lists_cells/4,              % +Elements, +Numbers, +Lists, -Cells
            cells_lists/4               % +Elements, +Numbers, +Cells, -Lists
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, last/2, member/2, nth0/3]).

/** <module> Lists as the cells of a flat configuration

Elements is the range Low-High of what the lists may hold, and Numbers that of the lists themselves.
list_expressions.pl describes the cells.
*/

%!  list_parts(+Elements, +Numbers, -Parts) is det.
%
%   Parts has part(Name, Indices, Values) for each array of cells, in order.

list_parts(Low-High, First-Last, Parts) :-
    Count is max(0, High - Low + 1),
    None is Low - 1,
    Top is None + Count,
    Out is First - 1,
    Parts = [ part(list, Low-High, Out-Last), part(position, Low-High, 0-Count),
              part(previous, Low-High, None-Top), part(next, Low-High, None-Top),
              part(first, First-Last, None-Top), part(last, First-Last, None-Top),
              part(size, First-Last, 0-Count) ].

%!  lists_cells(+Elements, +Numbers, +Lists, -Cells) is det.

lists_cells(Low-High, First-_, Lists, Cells) :-
    None is Low - 1,
    Out is First - 1,
    findall(Element-row(Number, Position, Previous, Next),
            ( nth0(Offset, Lists, List),
              Number is First + Offset,
              placed(List, None, None, 1, Element, Position, Previous, Next) ),
            Pairs),
    list_to_assoc(Pairs, Rows),
    findall(Cell,
            ( between(1, 4, Part),
              between(Low, High, Element),
              ( get_assoc(Element, Rows, Row) -> true ; Row = row(Out, 0, None, None) ),
              arg(Part, Row, Cell) ),
            OfElements),
    findall(End, ( member(List, Lists), ( List = [End|_] -> true ; End = None ) ), Firsts),
    findall(End, ( member(List, Lists), ( last(List, End) -> true ; End = None ) ), Lasts),
    maplist(length, Lists, Sizes),
    append([OfElements, Firsts, Lasts, Sizes], Cells).

placed([Element|Rest], None, Previous, Position, Element, Position, Previous, Next) :-
    ( Rest = [Next|_] -> true ; Next = None ).
placed([Passed|Rest], None, _, Position0, Element, Position, Previous, Next) :-
    Later is Position0 + 1,
    placed(Rest, None, Passed, Later, Element, Position, Previous, Next).

%!  cells_lists(+Elements, +Numbers, +Cells, -Lists) is det.

cells_lists(Low-High, First-Last, Cells, Lists) :-
    Count is max(0, High - Low + 1),
    compound_name_arguments(Row, cells, Cells),
    findall(List,
            ( between(First, Last, Number),
              findall(Position-Element,
                      ( between(1, Count, At),
                        arg(At, Row, Number),
                        Place is Count + At,
                        arg(Place, Row, Position),
                        Element is Low + At - 1 ),
                      Pairs),
              keysort(Pairs, Sorted),
              maplist(arg(2), Sorted, List) ),
            Lists).
