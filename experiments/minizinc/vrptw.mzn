% Vehicle routing with time windows, as one circuit that passes the depot once for each vehicle.
include "circuit.mzn";

int: n;
int: vehicles;
int: capacity;
array [1..n, 1..n] of int: distance;
array [1..n] of int: demand;
array [1..n] of int: ready;
array [1..n] of int: due;
array [1..n] of int: service;

set of int: Stop = 1..n + vehicles - 1;
array [Stop] of int: at = [if s <= n then s else 1 endif | s in Stop];

array [Stop] of var Stop: next;
array [Stop] of var 0..max(due): arrival;
array [Stop] of var 0..capacity: load;

constraint circuit(next);
constraint forall (s in Stop) (arrival[s] >= ready[at[s]] /\ arrival[s] <= due[at[s]]);
constraint forall (s in Stop) (
  arrival[next[s]] >= (if at[s] = 1 then 0 else arrival[s] + service[s] endif) + distance[at[s], at[next[s]]]);
constraint forall (s in Stop) (
  load[next[s]] >= (if at[s] = 1 then 0 else load[s] endif) + demand[at[next[s]]]);

solve minimize sum (s in Stop) (distance[at[s], at[next[s]]]);
