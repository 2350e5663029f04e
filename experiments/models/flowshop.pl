% The permutation flow shop: every machine takes the jobs in the same order.

parameter jobs.
parameter machines.
domain job = 1..jobs.
domain machine = 1..machines.
parameter duration[job, machine].

variable order[job] in job.
% When the Ith job in the order leaves machine M.
derived done[I in job, M in machine] =
    max(if(I = 1, 0, done[I - 1, M]), if(M = 1, 0, done[I, M - 1])) + duration[order[I], M].

constraint once: all_different(order).

minimise done[jobs, machines].
