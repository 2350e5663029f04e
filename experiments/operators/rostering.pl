% Reference operators for models/rostering.pl.

% Each move starts from a variable, so that the search can aim it at a violation.

% Two people trade a stretch of days, which leaves the cover as it is.
neighbourhood(trade_days) :-
    variable(shift, [A, Day], _), constant(person, B),
    constant(-3..0, Before), constant(0..3, After), From is Day + Before, To is Day + After,
    for_each(between(From, To, D), (
        variable(shift, [A, D], X), variable(shift, [B, D], Y), swap(X, Y))).

% One person gets the same duty on up to three days.
neighbourhood(set_days) :-
    variable(shift, [P, Day], _), constant(duty, S),
    constant(-1..0, Before), constant(0..1, After), From is Day + Before, To is Day + After,
    for_each(between(From, To, D), (variable(shift, [P, D], X), set(X, S))).

% One person trades a day, or two in a row, for others.
neighbourhood(move_days) :-
    variable(shift, [P, Day], _), constant(day, Other), constant(0..1, Last),
    for_each(between(0, Last, I), (
        D is Day + I, E is Other + I,
        variable(shift, [P, D], X), variable(shift, [P, E], Y), swap(X, Y))).

% The search runs this again for as many people as it can free.
neighbourhood(free_people) :-
    constant(person, P),
    for_each(variable(shift, [P, _], X), relax(X)).

neighbourhood(free_days) :-
    constant(day, Centre),
    for_each(ascending(abs(D - Centre), variable(shift, [_, D], X)), relax(X)).
