% Reference operators for models/jobshop.pl.

% A critical block is a run of tasks on one machine, on a longest path. Only a change at one of its
% ends can shorten that path.
neighbourhood(to_block_end) :-
    critical_block(queue, First-Last), along(queue, First-Last, Task),
    (   Task \= Last, move(queue, Task, after(Last))
    ;   Task \= First, move(queue, Task, before(First))
    ).

neighbourhood(into_block) :-
    critical_block(queue, First-Last), along(queue, First-Last, Task),
    Task \= First, Task \= Last,
    ( move(queue, First, after(Task)) ; move(queue, Last, before(Task)) ).
