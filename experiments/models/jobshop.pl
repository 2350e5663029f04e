% The job shop: each job takes its steps in order, and a machine does one step at a time.

parameter jobs.
parameter machines.
parameter steps = machines.
domain job = 1..jobs.
domain step = 1..steps.
parameter machine[job, step].
parameter duration[job, step].

variable start[job, step] in 0..sum(duration).

constraint in_order:
    forall((J in job, S in 2..steps), start[J, S - 1] + duration[J, S - 1] =< start[J, S]).
constraint queue: forall(M in 1..machines, disjunctive(
    [start[J, S] for (J in job, S in step where machine[J, S] = M)],
    [duration[J, S] for (J in job, S in step where machine[J, S] = M)])).

minimise max(J in job, start[J, steps] + duration[J, steps]).
