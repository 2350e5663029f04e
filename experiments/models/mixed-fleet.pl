% Vehicle routing with a mixed fleet: each vehicle has its own capacity and costs. Site 1 is the depot.

parameter n.
parameter vehicles.
domain site = 1..n.
domain customer = 2..n.
domain vehicle = 1..vehicles.
parameter distance[site, site].
parameter demand[site].
parameter capacities[vehicle].
parameter fixed_cost[vehicle] = 0.
parameter distance_cost[vehicle] = 1.

variable route[vehicle] in lists(customer).

constraint served: partition(route).
constraint load: forall(V in vehicle, sum(C in route[V], demand[C]) =< capacities[V]).

minimise sum(V in vehicle, fixed_cost[V] * (first(route[V], 1) \= 1)
    + distance_cost[V] * sum(A-B in pairs(route[V], 1, 1), distance[A, B])).
