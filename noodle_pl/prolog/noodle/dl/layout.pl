:- module(noodle_layout,
          [ element_count/2,            % +Ranges, -Count
            indices_offset/3,           % +Ranges, ?Indices, -Offset
            offset_indices/3,           % +Ranges, +Offset, ?Indices
            variable_ranges/4,          % +Domain, +Dimensions, -Ranges, -Width
            element_term/3,             % ?Name, ?Indices, ?Term
            flatten_table/4,            % +Name, +Ranges, +Nested, -Cells
            nest_table/4                % +Ranges, -Nested, +Cells, -Rest
          ]).
:- use_module('../io/faults').
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3]).

/** <module> Tables in row-major order

Ranges is a list of Low-High, one for each dimension. An offset counts from 0.
*/

%!  element_count(+Ranges, -Count) is det.

element_count([], 1).
element_count([Low-High|Ranges], Count) :-
    element_count(Ranges, Inner),
    Count is max(0, High - Low + 1) * Inner.

%!  indices_offset(+Ranges, ?Indices, -Offset) is nondet.
%
%   Offsets ascend. An index outside its range fails.

indices_offset(Ranges, Indices, Offset) :-
    indices_offset(Ranges, Indices, 0, Offset).

indices_offset([], [], Offset, Offset).
indices_offset([Low-High|Ranges], [Index|Indices], Outer, Offset) :-
    between(Low, High, Index),
    Inner is Outer * (High - Low + 1) + Index - Low,
    indices_offset(Ranges, Indices, Inner, Offset).

%!  offset_indices(+Ranges, +Offset, ?Indices) is semidet.

offset_indices([], _, []).
offset_indices([Low-_|Ranges], Offset, [Index|Indices]) :-
    element_count(Ranges, Stride),
    Index is Low + Offset // Stride,
    Inner is Offset mod Stride,
    offset_indices(Ranges, Inner, Indices).

%!  variable_ranges(+Domain, +Dimensions, -Ranges, -Width) is det.
%
%   An array's variables are indexed by Ranges, and each takes Width places.

variable_ranges(subsets(_), Dimensions, Ranges, Width) :- !,
    once(append(Ranges, [Universe], Dimensions)),
    element_count([Universe], Width).
variable_ranges(_, Ranges, Ranges, 1).

%!  element_term(?Name, ?Indices, ?Term) is semidet.
%
%   Term is how a model writes the element: `x` or `x[1, 2]`.

element_term(Name, Indices, Term) :-
    (   ( Indices == [] ; atom(Term) )
    ->  Indices = [],
        Term = Name
    ;   Term = [](Indices, Name)
    ).

%!  flatten_table(+Name, +Ranges, +Nested, -Cells) is det.
%
%   Throws a fault about Name unless Nested is integers in the shape of Ranges.

flatten_table(Name, Ranges, Nested, Cells) :-
    cells(Ranges, Name, Nested, Cells, []).

cells([], Name, Value, [Value|Cells], Cells) :-
    (   integer(Value),
        between(-0x8000000000000000, 0x7fffffffffffffff, Value)
    ->  true
    ;   fault(data, Name, "expected an integer of at most 64 bits, found ~w", [term(Value)])
    ).
cells([Range|Ranges], Name, Rows, Cells0, Cells) :-
    element_count([Range], Count),
    Range = Low-High,
    (   \+ is_list(Rows)
    ->  fault(data, Name, "expected a list for ~d..~d, found ~w", [Low, High, term(Rows)])
    ;   length(Rows, Found), Found =\= Count
    ->  fault(data, Name, "expected ~d items for ~d..~d, found ~d", [Count, Low, High, Found])
    ;   foldl(cells(Ranges, Name), Rows, Cells0, Cells)
    ).

%!  nest_table(+Ranges, -Nested, +Cells, -Rest) is det.

nest_table([], Value, [Value|Cells], Cells).
nest_table([Range|Ranges], Rows, Cells0, Cells) :-
    element_count([Range], Count),
    length(Rows, Count),
    foldl(nest_table(Ranges), Rows, Cells0, Cells).
