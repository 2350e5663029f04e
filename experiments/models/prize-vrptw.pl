% Vehicle routing with time windows, where a customer may be left out at the cost of its prize.

parameter n.
parameter capacity.
domain site = 1..n.
domain customer = 2..n.
parameter distance[site, site].
parameter demand[site].
parameter ready[site].
parameter due[site].
parameter service[site].
parameter prize[site].
parameter vehicles = n.
domain vehicle = 1..vehicles.

variable route[vehicle] in lists(customer).

derived start[C in customer] = max(ready[C], distance[previous(route, C, 1), C] +
    if(previous(route, C, 1) = 1, ready[1], start[previous(route, C)] + service[previous(route, C)])).

constraint load: forall(V in vehicle, sum(C in route[V], demand[C]) =< capacity).
constraint window: forall(C in route, start[C] =< due[C]).
constraint return: forall(C in route,
    next(route, C, 1) = 1 implies start[C] + service[C] + distance[C, 1] =< due[1]).

minimise sum(A-B in pairs(route, 1, 1), distance[A, B])
    + sum(C in customer, if(C in route, 0, prize[C])).
