% The permutation flow shop: every machine takes the jobs in the same order.
include "alldifferent.mzn";

int: jobs;
int: machines;
array [1..jobs, 1..machines] of int: duration;

array [1..jobs] of var 1..jobs: order;
% When the ith job in the order leaves each machine.
array [1..jobs, 1..machines] of var 0..sum(duration): done;

constraint alldifferent(order);
constraint done[1, 1] >= duration[order[1], 1];
constraint forall (i in 2..jobs, m in 1..machines) (done[i, m] >= done[i - 1, m] + duration[order[i], m]);
constraint forall (i in 1..jobs, m in 2..machines) (done[i, m] >= done[i, m - 1] + duration[order[i], m]);

solve minimize done[jobs, machines];
