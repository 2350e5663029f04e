% The flexible job shop: each task has some options, and each of those is a machine and a duration.
% A job's tasks are numbered in a row.

parameter tasks.
parameter machines.
domain task = 1..tasks.
parameter job[task].
parameter options[task].
domain option = 1..max(options).
parameter machine[task, option].
parameter duration[task, option].

variable start[task] in 0..sum(T in task, max(O in option, duration[T, O])).
variable choice[task] in option.
derived length[T in task] = duration[T, choice[T]].

constraint offered: forall(T in task, choice[T] =< options[T]).
constraint in_order:
    forall(T in 2..tasks where job[T - 1] = job[T], start[T - 1] + length[T - 1] =< start[T]).
constraint queue:
    disjunctive(start, length, on([machine[T, choice[T]] for T in task], 1..machines)).

minimise max(T in task, start[T] + length[T]).
