:- module(noodle_configurations,
          [ configuration_values/3,     % +Instance, +Configuration, -Values
            values_configuration/3,     % +Instance, +Values, -Configuration
            check_values/2,             % +Instance, +Values
            values_valuation/3,         % +Instance, +Values, -Valuation
            variable_term/4             % +Instance, ?Variable, ?Term, ?Domain
          ]).
:- use_module(arithmetic, [valuation/3]).
:- use_module('../io/faults').
:- use_module(decimals, [held_as/3, written_as/3]).
:- use_module(instance, [instance_places/3]).
:- use_module(layout).
:- use_module(list_cells).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/2, member/2, nth0/3, same_length/2]).

/** <module> Configurations as people write them

A configuration is a list such as `[next=[2,3,1]]`. Its values are the same as one flat list.
*/

%!  configuration_values(+Instance, +Configuration, -Values) is det.

configuration_values(Instance, Configuration, Values) :-
    must_be(list, Configuration),
    must_be(ground, Configuration),
    (   member(Entry, Configuration),
        \+ ( Entry = (Name = _), Instance:decision(Name, _, _, _, _) )
    ->  fault(data, Entry, "expected Array=Values for an array of decision variables", [])
    ;   findall(Cells, array_cells(Instance, Configuration, Cells), Arrays),
        append(Arrays, Values),
        check_values(Instance, Values)
    ).

array_cells(Instance, Configuration, Cells) :-
    Instance:decision(Name, _, _, Ranges, Domain),
    (   memberchk(Name = Written, Configuration)
    ->  (   Domain = lists(Indices)
        ->  ( Indices == [] -> Lists = [Written] ; Lists = Written ),
            list_array_cells(Instance, Name, Lists, Cells)
        ;   at_sets(Domain, Ranges, members_row(Name), Written, Nested),
            instance_places(Instance, name(Name), Places),
            ( Places == 0 -> Held = Nested ; held_as(Places, Nested, Held) ),
            flatten_table(Name, Ranges, Held, Cells)
        )
    ;   fault(data, Name, "the configuration gives no values for this array", [])
    ).

list_array_cells(Instance, Name, Lists, Cells) :-
    Instance:lists(Name, Elements, Numbers),
    element_count([Numbers], Count),
    (   is_list(Lists), length(Lists, Count), maplist(is_list, Lists)
    ->  append(Lists, Members),
        members_row(Name, Elements, Members, _),
        lists_cells(Elements, Numbers, Lists, Cells)
    ;   fault(data, Name, "expected ~d lists, found ~w", [Count, term(Lists)])
    ).

% People write a set as a list of its members, and not as a row of cells.
at_sets(Domain, Ranges, Convert, From, To) :-
    (   Domain = subsets(_), Ranges = [Universe]
    ->  call(Convert, Universe, From, To)
    ;   Domain = subsets(_), is_list(From)
    ->  Ranges = [_|Inner],
        maplist(at_sets(Domain, Inner, Convert), From, To)
    ;   To = From
    ).

members_row(Name, Low-High, Members, Row) :-
    (   is_list(Members),
        forall(member(Member, Members), ( integer(Member), between(Low, High, Member) )),
        sort(Members, Distinct),
        same_length(Members, Distinct)
    ->  findall(Held,
                ( between(Low, High, Element),
                  ( memberchk(Element, Members) -> Held = 1 ; Held = 0 ) ),
                Row)
    ;   fault(data, Name, "expected a list of different integers in ~d..~d, found ~w",
              [Low, High, term(Members)])
    ).

row_members(Low-_, Row, Members) :-
    findall(Element, ( nth0(Offset, Row, 1), Element is Low + Offset ), Members).

%!  check_values(+Instance, +Values) is det.
%
%   Throws a fault unless each decision variable has a value of its domain.

check_values(Instance, Values) :-
    Instance:size(Decisions, _),
    length(Values, Count),
    (   Count == Decisions
    ->  foldl(check_value(Instance), Values, 1, _)
    ;   fault(data, "expected a configuration of ~d values, found ~d", [Decisions, Count])
    ).

check_value(Instance, Value, Variable, Next) :-
    once(Instance:bounds(Variable, Low, High)),
    (   integer(Value), between(Low, High, Value)
    ->  Next is Variable + 1
    ;   ( Instance:cell_of(Variable, Owner) -> true ; Owner = Variable ),
        once(variable_term(Instance, Owner, Term, _)),
        fault(data, Term, "expected a value in ~d..~d, found ~w", [Low, High, term(Value)])
    ).

%!  values_configuration(+Instance, +Values, -Configuration) is det.

values_configuration(Instance, Values, Configuration) :-
    findall(Name-Ranges-Domain, Instance:decision(Name, _, _, Ranges, Domain), Arrays),
    foldl(array_entry(Instance), Arrays, Entries, Values, []),
    Configuration = Entries.

array_entry(Instance, Name-Ranges-Domain, Name = Written, Values, Rest) :-
    nest_table(Ranges, Nested, Values, Rest),
    (   Domain = lists(Indices)
    ->  once(Instance:lists(Name, Elements, Numbers)),
        cells_lists(Elements, Numbers, Nested, Lists),
        ( Indices == [] -> Lists = [Written] ; Written = Lists )
    ;   instance_places(Instance, name(Name), Places),
        written_as(Places, Nested, Numbers),
        at_sets(Domain, Ranges, row_members, Numbers, Written)
    ).

%!  values_valuation(+Instance, +Values, -Valuation) is det.

values_valuation(Instance, Values, Valuation) :-
    compound_name_arguments(Term, values, Values),
    valuation(Instance, Term, Valuation).

%!  variable_term(+Instance, ?Variable, ?Term, ?Domain) is nondet.
%
%   The decision variable numbered Variable is written Term, such as `next[1]`.

variable_term(Instance, Variable, Term, Domain) :-
    Instance:decision(Name, First, Last, Dimensions, Domain),
    variable_ranges(Domain, Dimensions, Ranges, Width),
    (   nonvar(Variable)
    ->  between(First, Last, Variable),
        Offset is (Variable - First) // Width,
        offset_indices(Ranges, Offset, Indices),
        element_term(Name, Indices, Term)
    ;   ( Ranges == [] -> Indices = [] ; true ),
        element_term(Name, Indices, Term),
        indices_offset(Ranges, Indices, Offset),
        Variable is First + Offset * Width
    ).
