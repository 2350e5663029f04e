% Project scheduling: tasks follow their predecessors, and share resources of limited capacity.
include "cumulative.mzn";

int: tasks;
int: resources;
int: precedences;
array [1..resources] of int: capacity;
array [1..tasks] of int: duration;
array [1..tasks, 1..resources] of int: demand;
array [1..precedences, 1..2] of int: precedes;

array [1..tasks] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (p in 1..precedences) (
  start[precedes[p, 1]] + duration[precedes[p, 1]] <= start[precedes[p, 2]]);
constraint forall (r in 1..resources) (cumulative(start, duration, demand[.., r], capacity[r]));
constraint forall (t in 1..tasks) (start[t] + duration[t] <= makespan);

solve minimize makespan;
