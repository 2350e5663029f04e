% Capacitated vehicle routing, as one closed tour that passes the depot once for each vehicle.
% Site 1 is the depot. Stops 1..n are the sites; each stop after n is one more visit to the depot.

parameter n.
parameter capacity.
domain site = 1..n.
parameter distance[site, site].
parameter demand[site].

% Unless the data limits the fleet, it is large enough for any demands. The second term carries
% those above a fifth of the capacity, K to a vehicle where K fit and K + 1 do not. The first
% leaves some vehicle a fifth empty, so each smaller demand finds room. It has a few to spare,
% since the shortest plan often needs more than the fewest.
parameter vehicles = max(
    sum(demand) * 5 div (4 * max(1, capacity)) + 3,
    sum(K in 1..4, (count(S in site, capacity div max(1, demand[S]) = K) + K - 1) div K)).
domain stop = 1..n + vehicles - 1.
parameter at[S in stop] = if(S =< n, S, 1).

variable next[stop] in stop.

constraint tour: circuit(next).
constraint load:
    route_capacity(next, [S for S in stop where at[S] = 1], [demand[at[S]] for S in stop], capacity).

minimise sum(S in stop, distance[at[S], at[next[S]]]).
