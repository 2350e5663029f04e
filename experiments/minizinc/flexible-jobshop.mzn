% The flexible job shop: each task takes one of its options, which is a machine and a duration.
include "cumulative.mzn";

int: tasks;
int: machines;
array [1..tasks] of int: job;
array [1..tasks] of int: options;
array [1..tasks, 1..max(options)] of int: machine;
array [1..tasks, 1..max(options)] of int: duration;

array [1..tasks] of var 0..sum(duration): start;
array [1..tasks] of var 1..max(options): choice;
array [1..tasks] of var int: length = [duration[t, choice[t]] | t in 1..tasks];

constraint forall (t in 1..tasks) (choice[t] <= options[t]);
constraint forall (t in 2..tasks where job[t - 1] = job[t]) (start[t - 1] + length[t - 1] <= start[t]);
constraint forall (m in 1..machines) (
  cumulative(start, length, [machine[t, choice[t]] = m | t in 1..tasks], 1));

solve minimize max (t in 1..tasks) (start[t] + length[t]);
