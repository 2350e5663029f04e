% Reference operators for the models of routes as lists: vrptw.pl and its variants.

% Ruin and recreate. It frees a stretch of each of a few routes that pass near one customer, and the
% search puts each freed customer back where it then costs least.
neighbourhood(rebuild_nearby) :-
    element(route, Centre),
    for_each(near(route, Centre, Customer), (
        intact(route, Customer),
        around(route, Customer, First-Last),
        for_each(along(route, First-Last, Other), relax(route, Other)))).

neighbourhood(relocate) :-
    segment(route, First-Last), near(route, First, Other),
    ( move(route, First-Last, after(Other)) ; move(route, First-Last, before(Other)) ).

neighbourhood(cross_exchange) :-
    segment(route, A-B), near(route, A, C), segment(route, C-D),
    exchange(route, A-B, C-D).

neighbourhood(two_opt) :-
    element(route, A), near(route, A, C), next(route, A, B),
    reverse(route, B-C).

% Two routes trade their ends.
neighbourhood(two_opt_star) :-
    element(route, Before), near(route, Before, C), next(route, Before, A),
    list_of(route, A, One), last(route, One, B),
    list_of(route, C, Other), last(route, Other, D),
    exchange(route, A-B, C-D).

% The same, and the stretches on either side of the cuts are rebuilt, so that the new joins fit.
neighbourhood(cross_and_rebuild) :-
    element(route, Before), near(route, Before, C), next(route, Before, A),
    list_of(route, A, One), last(route, One, B),
    list_of(route, C, Other), last(route, Other, D), One \= Other,
    exchange(route, A-B, C-D),
    around(route, Before, P-Q), for_each(along(route, P-Q, X), relax(route, X)),
    around(route, A, R-S), for_each(along(route, R-S, Y), relax(route, Y)).

% A whole route goes to another vehicle, which may give up its own.
neighbourhood(change_vehicle) :-
    element(route, E), list_of(route, E, One), first(route, One, A), last(route, One, B),
    (   element(route, F), list_of(route, F, Other), first(route, Other, C), last(route, Other, D),
        exchange(route, A-B, C-D)
    ;   place(route, A, Vehicle, Position), move(route, A-B, at(Vehicle, Position))
    ).
