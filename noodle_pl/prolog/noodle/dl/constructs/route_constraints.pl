:- module(noodle_route_constraints, []).
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_module('../expressions').
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [member/2, same_length/2, sum_list/2]).
:- use_with_engine('../arithmetic').
:- use_with_engine('../grounding').

/** <module> Constraints on a successor array

Once ground, the array is successors(First, Last, Low): its variables, and its lowest index.
*/

% circuit

noodle_dl:usage(circuit, constraint, "circuit(Array)").
noodle_dl:check(circuit, [Name], Scope, circuit(Name)) :-
    successor_array(Name, Scope).
noodle_dl:named_array(circuit(Name), Name).
noodle_dl:ground(circuit(Name), Context, circuit(Successors), Variables) :-
    successors(Context, Name, Successors, _, Variables).
noodle_dl:violation(circuit(Successors), Valuation, Violation) :-
    Successors = successors(First, Last, Low),
    (   First > Last
    ->  Violation = 0
    ;   Size is Last - First + 1,
        functor(Seen, seen, Size),
        follow(Low, Successors, Valuation, Seen, Visited, Repeated),
        length(Visited, Count),
        Violation is Size - Count + sign(abs(Repeated - Low))
    ).

% subcircuit

noodle_dl:usage(subcircuit, constraint, "subcircuit(Array)").
noodle_dl:check(subcircuit, [Name], Scope, subcircuit(Name)) :-
    successor_array(Name, Scope).
noodle_dl:named_array(subcircuit(Name), Name).
noodle_dl:ground(subcircuit(Name), Context, subcircuit(Successors), Variables) :-
    successors(Context, Name, Successors, _, Variables).
noodle_dl:violation(subcircuit(Successors), Valuation, Violation) :-
    Successors = successors(First, Last, Low),
    Size is Last - First + 1,
    High is Low + Size - 1,
    findall(Stop, between(Low, High, Stop), Stops),
    partition(loops(Successors, Valuation), Stops, Loops, Others),
    (   Others = [Start|_]
    ->  functor(Seen, seen, Size),
        foldl(mark(Seen), Loops, Low, _),
        follow(Start, Successors, Valuation, Seen, Visited, Repeated),
        maplist(length, [Others, Visited], [Wanted, Count]),
        Violation is Wanted - Count + sign(abs(Repeated - Start))
    ;   Violation = 0
    ).

loops(Successors, Valuation, Stop) :-
    successor(Successors, Valuation, Stop, Next),
    Next == Stop.

% route_capacity

noodle_dl:usage(route_capacity, constraint, "route_capacity(Array, Depots, Demands, Capacity)").
noodle_dl:check(route_capacity, [Name, Depots0, Demands0, Capacity0], Scope,
                route_capacity(Name, Depots, Demands, Capacity)) :-
    successor_array(Name, Scope),
    fixed_list(Depots0, Scope, Depots),
    fixed_list(Demands0, Scope, Demands),
    check_fixed(Capacity0, Scope, Capacity).
noodle_dl:named_array(route_capacity(Name, _, _, _), Name).
noodle_dl:ground(route_capacity(Name, Depots0, Demands0, Capacity0), Context,
                 route_capacity(Successors, Depots, Demands, Capacity), Variables) :-
    successors(Context, Name, Successors, Low-High, Variables),
    maplist(ground_list(Context), [Depots0, Demands0], [Listed, Loads]),
    ground_expression(Context, Capacity0, Capacity),
    (   member(Depot, Listed), \+ between(Low, High, Depot)
    ->  fault(data, route_capacity, "the depot ~d lies outside ~d..~d", [Depot, Low, High])
    ;   \+ same_length(Loads, Variables)
    ->  fault(data, route_capacity, "expected one demand for each index of ~w", [Name])
    ;   sort(Listed, Depots),
        compound_name_arguments(Demands, demands, Loads)
    ).
noodle_dl:violation(route_capacity(Successors, Depots, Demands, Capacity), Valuation, Violation) :-
    Successors = successors(_, _, Low),
    compound_name_arity(Demands, _, Size),
    functor(Seen, seen, Size),
    foldl(mark(Seen), Depots, Low, _),
    findall(Overload,
            ( member(Depot, Depots),
              successor(Successors, Valuation, Depot, Start),
              follow(Start, Successors, Valuation, Seen, Visited, _),
              foldl(add_demand(Demands), Visited, 0, Load),
              Overload is max(0, Load - Capacity) ),
            Overloads),
    sum_list(Overloads, Violation).

add_demand(Demands, Position, Load0, Load) :-
    arg(Position, Demands, Demand),
    Load is Load0 + Demand.

mark(Seen, Index, Low, Low) :-
    Position is Index - Low + 1,
    arg(Position, Seen, seen).

% Successor arrays

successor_array(Name, scope(Model, _)) :-
    (   memberchk(decision(Name, [_], Domain, _), Model),
        Domain \= subsets(_)
    ->  true
    ;   fault(type, Name, "expected the name of a one-dimensional array of decision variables", [])
    ).

successors(Context, Name, successors(First, Last, Low), Low-High, Variables) :-
    context_instance(Context, Instance),
    Instance:decision(Name, First, Last, [Low-High], Domain),
    (   Instance:domain(Domain, Low, High)
    ->  findall(v(Variable), between(First, Last, Variable), Variables)
    ;   fault(data, Name, "expected an array whose domain is its index set, ~d..~d", [Low, High])
    ).

% Visited holds the positions, from 1, that are met before the first index that is marked in Seen.
follow(Index, Successors, Valuation, Seen, Visited, Stop) :-
    Successors = successors(_, _, Low),
    Position is Index - Low + 1,
    arg(Position, Seen, Mark),
    (   Mark == seen
    ->  Visited = [],
        Stop = Index
    ;   Mark = seen,
        Visited = [Position|Rest],
        successor(Successors, Valuation, Index, Next),
        follow(Next, Successors, Valuation, Seen, Rest, Stop)
    ).

successor(successors(First, _, Low), Valuation, Index, Next) :-
    Variable is First + Index - Low,
    value_of(Valuation, v(Variable), Next).
