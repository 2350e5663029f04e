% Reference operators for models/rcpsp.pl. The order behind `usage` is that in which tasks get
% their turn to start as early as they can.

neighbourhood(shift) :-
    element(usage, Task), place(usage, Task, List, Position),
    move(usage, Task, at(List, Position)).

% The tasks that run at about the same time get new turns.
neighbourhood(reorder_nearby) :-
    element(usage, Centre),
    for_each(near(usage, Centre, Task), relax(usage, Task)).
