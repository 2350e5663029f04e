% Project scheduling: tasks follow their predecessors, and share resources of limited capacity.

parameter tasks.
parameter resources.
parameter precedences.
domain task = 1..tasks.
domain resource = 1..resources.
parameter capacity[resource].
parameter duration[task].
parameter demand[task, resource].
parameter precedes[1..precedences, 1..2].

variable start[task] in 0..sum(duration).
derived end[T in task] = start[T] + duration[T].

constraint in_order: forall(P in 1..precedences, end[precedes[P, 1]] =< start[precedes[P, 2]]).
constraint usage: forall(R in resource,
    cumulative(start, duration, [demand[T, R] for T in task], capacity[R])).

minimise max(end).
