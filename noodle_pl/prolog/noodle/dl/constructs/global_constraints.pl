:- module(noodle_global_constraints, []).
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, maplist/5]).
:- use_module(library(lists), [append/3, clumped/2, member/2, nextto/3, same_length/2, select/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').

/** <module> Global constraints on a list of integers
*/

% all_different. A ground item is Expression-Scope.

noodle_dl:usage(all_different, constraint, "all_different(List)").
noodle_dl:check(all_different, Arguments, Scope, all_different(List)) :-
    list_argument(Arguments, Term),
    check_list(Term, Scope, List).
noodle_dl:ground(all_different(List), Context, all_different(Scoped), Items) :-
    ground_list(Context, List, Items),
    maplist(with_scope(Context), Items, Scoped).
noodle_dl:violation(all_different(Items), Valuation, Violation) :-
    pairs_keys(Items, Expressions),
    value_counts(Expressions, Valuation, Counts),
    foldl(add_pairs, Counts, 0, Violation).
noodle_dl:conflicts(all_different(Items), _, Valuation, Pairs) :-
    findall(Variable-Others,
            ( equal_items(Items, Valuation, Scopes),
              length(Scopes, Count),
              Others is Count - 1,
              member(Scope, Scopes),
              member(Variable, Scope) ),
            Pairs).
noodle_dl:pair_count(all_different(Items), Count) :-
    length(Items, Size),
    Count is Size * (Size - 1) // 2.
noodle_dl:violated_pair(all_different(Items), Valuation, From, To) :-
    include(mentions_either(From, To), Items, Relevant),
    equal_items(Relevant, Valuation, Scopes),
    select(One, Scopes, Others),
    memberchk(From, One),
    member(Other, Others),
    memberchk(To, Other).

with_scope(Context, Item, Item-Scope) :-
    owners(Context, [Item], Scope).

value_counts(Expressions, Valuation, Counts) :-
    maplist(value_of(Valuation), Expressions, Values),
    msort(Values, Sorted),
    clumped(Sorted, Counts).

add_pairs(_-Count, Sum0, Sum) :-
    Sum is Sum0 + Count * (Count - 1) // 2.

% The scopes of the items that share one value.
equal_items(Items, Valuation, Scopes) :-
    maplist(item_value(Valuation), Items, Valued),
    keysort(Valued, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member(_-Scopes, Groups).

item_value(Valuation, Expression-Scope, Value-Scope) :-
    value_of(Valuation, Expression, Value).

mentions_either(From, To, _-Scope) :-
    ( memberchk(From, Scope) -> true ; memberchk(To, Scope) ).

% cardinality. Its form on a set is in set_constraints.pl.

noodle_dl:usage(cardinality, constraint,
                "cardinality(List, Values, Least, Most) or cardinality(Set, Size)").
noodle_dl:check(cardinality, [List0, Values0, Least0, Most0], Scope,
                cardinality(List, Values, Least, Most)) :-
    check_list(List0, Scope, List),
    fixed_list(Values0, Scope, Values),
    fixed_list(Least0, Scope, Least),
    fixed_list(Most0, Scope, Most).
noodle_dl:ground(cardinality(List, Values0, Least0, Most0), Context,
                 cardinality(Items, Limits), Items) :-
    maplist(ground_list(Context), [List, Values0, Least0, Most0], [Items, Values, Least, Most]),
    (   \+ ( same_length(Values, Least), same_length(Values, Most) )
    ->  fault(data, cardinality, "expected Values, Least and Most of equal length", [])
    ;   msort(Values, Sorted), append(_, [Twice, Twice|_], Sorted)
    ->  fault(data, cardinality, "the value ~d is listed twice", [Twice])
    ;   maplist(limit, Values, Least, Most, Limits)
    ).
noodle_dl:violation(cardinality(Items, Limits), Valuation, Violation) :-
    value_counts(Items, Valuation, Counts),
    foldl(add_breach(Counts), Limits, 0, Violation).

limit(Value, Least, Most, limit(Value, Least, Most)).

add_breach(Counts, limit(Value, Least, Most), Sum0, Sum) :-
    ( memberchk(Value-Count, Counts) -> true ; Count = 0 ),
    Sum is Sum0 + max(0, Least - Count) + max(0, Count - Most).

% inverse

noodle_dl:usage(inverse, constraint, "inverse(Array, Array)").
noodle_dl:check(inverse, [Forth, Back], scope(Model, _), inverse(Forth, Back)) :-
    forall(member(Name, [Forth, Back]),
           (   memberchk(decision(Name, [_], Domain, _), Model), atom(Domain)
           ->  true
           ;   fault(type, Name, "expected an array of integer decisions with one index", [])
           )).
noodle_dl:named_array(inverse(Forth, Back), Name) :-
    ( Name = Forth ; Name = Back ).
noodle_dl:ground(inverse(Forth, Back), Context, Constraint, Reads) :-
    context_instance(Context, Instance),
    once(Instance:decision(Forth, _, _, [Low-High], Images)),
    once(Instance:decision(Back, _, _, [First-Last], Origins)),
    (   Instance:domain(Images, First, Last),
        Instance:domain(Origins, Low, High),
        High - Low =:= Last - First
    ->  true
    ;   fault(data, inverse, "expected two arrays of one length, each with the other's indices \c
                              as its domain", [])
    ),
    (   List = for([in(i, Low, High)], variable(Forth, [local(i)])),
        noodle_dl:ground(all_different(List), Context, Constraint, Reads)
    ;   between(Low, High, I),
        ground_expression(Context, variable(Back, [variable(Forth, [I])]) \= I, Violation),
        Constraint-Reads = violation(Violation)-[Violation]
    ).

% increasing

noodle_dl:usage(increasing, constraint, "increasing(List)").
noodle_dl:check(increasing, Arguments, Scope, increasing(List)) :-
    list_argument(Arguments, Term),
    check_list(Term, Scope, List).
noodle_dl:ground(increasing(List), Context, increasing(Items), Items) :-
    ground_list(Context, List, Items).
noodle_dl:violation(increasing(Items), Valuation, Violation) :-
    maplist(value_of(Valuation), Items, Values),
    aggregate_all(sum(max(0, A - B)), nextto(A, B, Values), Violation).

% sliding_sum

noodle_dl:usage(sliding_sum, constraint, "sliding_sum(List, Width, Least, Most)").
noodle_dl:check(sliding_sum, [List0, Width0, Least0, Most0], Scope,
                sliding_sum(List, Width, Least, Most)) :-
    check_list(List0, Scope, List),
    check_fixed(Width0, Scope, Width),
    check_fixed(Least0, Scope, Least),
    check_fixed(Most0, Scope, Most).
noodle_dl:ground(sliding_sum(List, Width0, Least0, Most0), Context, violation(Violation), Window) :-
    ground_list(Context, List, Items),
    ground_list(Context, list([Width0, Least0, Most0]), [Width, Least, Most]),
    (   Width < 1
    ->  fault(data, sliding_sum, "expected a width of at least 1, found ~d", [Width])
    ;   length(Items, Count),
        Width =< Count
    ),
    length(Window, Width),
    append(_, Suffix, Items),
    append(Window, _, Suffix),
    fold(sum, Window, Sum),
    excess(Least, Sum, 0, Under),
    excess(Sum, Most, 0, Over),
    fold(+, [Under, Over], Violation).
