:- module(noodle_set_constraints,
          [ common_universe/4           % +Name, +Context, +Sets, -Universe
          ]).
:- use_module('../../io/syntax').
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module('../set_expressions').
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth0/3, select/3, sum_list/2]).
:- use_module(library(pairs), [pairs_keys_values/3, pairs_values/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').
:- use_with_engine(library(aggregate)).
:- use_with_engine(library(ordsets)).

/** <module> Constraints on sets

These follow docs/sets.md. All have the form on_sets(Name, Sets, Numbers, Bound), checked and
ground. A ground set is the number of its first cell. Besides its usage and check, each has:

  - penalty(+Name, +Values, +Numbers, +Bound, -Penalty), on the members of each set;
  - conflict(+Name, +Members, +Others, +Numbers, +Bound, -Conflict), unless that is the penalty;
  - numbers(+Name, +Listed, +Universe, -Numbers), if it checks or prepares its numbers.
*/

:- discontiguous penalty/5, conflict/6, numbers/4.

noodle_dl:ground(on_sets(Name, List, Numbers0, Bound0), Context,
                 on_sets(Name, Sets, Numbers, Bound), Cells) :-
    ground_list(Context, List, Cells),
    ground_list(Context, Numbers0, Listed),
    ground_expression(Context, Bound0, Bound),
    scope(Cells, Sets),
    (   Bound < 0
    ->  fault(data, Name, "expected a bound of at least 0, found ~d", [Bound])
    ;   length(Cells, Count), \+ length(Sets, Count)
    ->  fault(data, Name, "a set is listed twice", [])
    ;   common_universe(Name, Context, Sets, Universe),
        numbers(Name, Listed, Universe, Numbers)
    ->  true
    ;   Numbers = Listed
    ).
noodle_dl:violation(on_sets(Name, Sets, Numbers, Bound), Valuation, Penalty) :-
    maplist(members(Valuation), Sets, Values),
    penalty(Name, Values, Numbers, Bound, Penalty).
noodle_dl:conflicts(on_sets(Name, Sets, Numbers, Bound), _, Valuation, Pairs) :-
    maplist(members(Valuation), Sets, Values),
    pairs_keys_values(Valued, Sets, Values),
    findall(Set-Conflict,
            ( select(Set-Members, Valued, Rest),
              pairs_values(Rest, Others),
              once(( conflict(Name, Members, Others, Numbers, Bound, Conflict)
                   ; penalty(Name, Values, Numbers, Bound, Conflict) )) ),
            Pairs).
noodle_dl:over_sets(on_sets(_, _, _, _)).

%!  common_universe(+Name, +Context, +Sets, -Universe) is semidet.
%
%   Fails if there are no Sets, and throws a fault about Name if their universes differ.

common_universe(Name, Context, [First|Sets], Low-High) :-
    context_instance(Context, Instance),
    Instance:set_variable(First, Low, High),
    (   member(Set, Sets), \+ Instance:set_variable(Set, Low, High)
    ->  fault(data, Name, "expected sets of one universe", [])
    ;   true
    ).

members(Valuation, Set, Members) :-
    arg(1, Valuation, Instance),
    Instance:set_variable(Set, Low, High),
    findall(Element,
            ( between(Low, High, Element),
              Cell is Set + Element - Low,
              value_of(Valuation, v(Cell), Held),
              Held == 1 ),
            Members).

% all_disjoint

noodle_dl:usage(all_disjoint, constraint, "all_disjoint(Sets)").
noodle_dl:check(all_disjoint, Arguments, Scope, on_sets(all_disjoint, Sets, list([]), 0)) :-
    list_argument(Arguments, Term),
    check_sets(Term, Scope, Sets).
penalty(all_disjoint, Values, _, _, Penalty) :-
    append(Values, All),
    sort(All, Union),
    length(All, Count),
    length(Union, Distinct),
    Penalty is Count - Distinct.
conflict(all_disjoint, Members, Others, _, _, Conflict) :-
    count_among(Members, Others, Conflict).

count_among(Members, Lists, Count) :-
    append(Lists, All),
    aggregate_all(count, ( member(Element, Members), memberchk(Element, All) ), Count).

% partition

noodle_dl:usage(partition, constraint, "partition(Sets, Elements)").
noodle_dl:check(partition, [Term, Whole], Scope, on_sets(partition, Sets, Elements, 0)) :-
    check_sets(Term, Scope, Sets),
    (   ( Whole = _.._ ; Scope = scope(Model, _), memberchk(domain(Whole, _, _, _), Model) )
    ->  whole_dimension(Scope, Whole, Generator, Element, 0, _),
        Elements = for([Generator], Element)
    ;   fixed_list(Whole, Scope, Elements)
    ).
numbers(partition, Elements, Low-High, Elements) :-
    (   member(Element, Elements), \+ between(Low, High, Element)
    ->  fault(data, partition, "its sets cannot hold ~d", [Element])
    ;   true
    ).
penalty(partition, Values, Whole, _, Penalty) :-
    penalty(all_disjoint, Values, _, _, Repeats),
    misfits(Values, Whole, Missing, Strays),
    length(Missing, Few),
    length(Strays, Many),
    Penalty is Repeats + Few + Many.
conflict(partition, Members, Others, Whole, _, Conflict) :-
    misfits([Members|Others], Whole, Missing, Strays),
    count_among(Members, [Strays|Others], Surplus),
    length(Missing, Few),
    Conflict is Surplus + Few.

misfits(Values, Listed, Missing, Strays) :-
    append(Values, All),
    sort(All, Union),
    sort(Listed, Whole),
    ord_subtract(Whole, Union, Missing),
    ord_subtract(Union, Whole, Strays).

% max_intersect

noodle_dl:usage(max_intersect, constraint, "max_intersect(Sets, Most)").
noodle_dl:check(max_intersect, [Term, Most0], Scope,
                on_sets(max_intersect, Sets, list([]), Most)) :-
    check_sets(Term, Scope, Sets),
    check_fixed(Most0, Scope, Most).
penalty(max_intersect, Values, _, Most, Penalty) :-
    aggregate_all(sum(Excess),
                  ( append(_, [Members|Later], Values), overlap(Members, Later, Most, Excess) ),
                  Penalty).
conflict(max_intersect, Members, Others, _, Most, Conflict) :-
    aggregate_all(sum(Excess), overlap(Members, Others, Most, Excess), Conflict).

overlap(Members, Others, Most, Excess) :-
    member(Other, Others),
    ord_intersection(Members, Other, Shared),
    length(Shared, Count),
    Excess is max(0, Count - Most).

% cardinality. Its usage is in global_constraints.pl.

noodle_dl:check(cardinality, [Set, Size0], Scope,
                on_sets(cardinality, list([Cell]), list([]), Size)) :-
    is_set_variable(Set, Scope),
    first_cell(Scope, Set, Cell),
    check_fixed(Size0, Scope, Size).
penalty(cardinality, [Members], _, Size, Penalty) :-
    length(Members, Count),
    Penalty is abs(Count - Size).

% max_weighted_sum

noodle_dl:usage(max_weighted_sum, constraint, "max_weighted_sum(Set, Weights, Most)").
noodle_dl:check(max_weighted_sum, [Set, Weights0, Most0], Scope,
                on_sets(max_weighted_sum, list([Cell]), Weights, Most)) :-
    first_cell(Scope, Set, Cell),
    fixed_list(Weights0, Scope, Weights),
    check_fixed(Most0, Scope, Most).
numbers(max_weighted_sum, Weights, Low-High, weights(Low, Weights)) :-
    Count is High - Low + 1,
    (   length(Weights, Count), maplist(=<(0), Weights)
    ->  true
    ;   fault(data, max_weighted_sum, "expected one weight, of at least 0, for each of ~d..~d",
              [Low, High])
    ).
penalty(max_weighted_sum, [Members], weights(Low, Table), Most, Penalty) :-
    findall(Weight, ( member(Element, Members), At is Element - Low, nth0(At, Table, Weight) ),
            Weights),
    sort(0, @>=, Weights, Heaviest),
    drops_needed(Heaviest, Most, Penalty).

drops_needed(Weights, Most, Drops) :-
    sum_list(Weights, Load),
    (   Load =< Most
    ->  Drops = 0
    ;   Weights = [_|Lighter],
        drops_needed(Lighter, Most, Fewer),
        Drops is Fewer + 1
    ).
