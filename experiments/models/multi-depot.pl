% Vehicle routing with time windows, from several depots, which are the first sites. Each vehicle
% returns to its own, and is away for a limited time. It may leave as late as the windows allow.

parameter n.
parameter depots.
parameter vehicles.
parameter capacity.
domain site = 1..n.
domain customer = depots + 1..n.
domain vehicle = 1..vehicles.
parameter distance[site, site].
parameter demand[site].
parameter home[vehicle].
parameter ready[site] = 0.
parameter due[site] = 1000000000.
parameter service[site] = 0.
parameter longest = max(due).

variable route[vehicle] in lists(customer).

derived base[C in customer] = home[list_of(route, C, 1)].
derived before[C in customer] = previous(route, C, base[C]).
derived after[C in customer] = next(route, C, base[C]).
derived leg_in[C in customer] = service[before[C]] + distance[before[C], C].
derived leg_out[C in customer] = service[C] + distance[C, after[C]].

% The earliest and the latest that each service can start.
derived start[C in customer] = max(ready[C],
    leg_in[C] + if(previous(route, C) = depots, ready[base[C]], start[previous(route, C)])).
derived latest[C in customer] = min(due[C],
    if(next(route, C) = depots, due[base[C]], latest[next(route, C)]) - leg_out[C]).

constraint served: partition(route).
constraint load: forall(V in vehicle, sum(C in route[V], demand[C]) =< capacity).
constraint window: forall(C in customer, start[C] =< due[C]).
constraint return: forall(C in customer,
    next(route, C) = depots implies start[C] + leg_out[C] =< due[base[C]]).
% A vehicle is away for its work, and at least from its latest departure to its earliest return.
constraint work: forall(V in vehicle,
    sum(A-B in pairs(route[V], home[V], home[V]), service[A] + distance[A, B]) =< longest).
constraint away: forall(V in vehicle, first(route[V]) \= depots implies
    start[last(route[V])] + service[last(route[V])] + distance[last(route[V]), home[V]]
    - latest[first(route[V])] + distance[home[V], first(route[V])] =< longest).

minimise sum((V in vehicle, A-B in pairs(route[V], home[V], home[V])), distance[A, B]).
