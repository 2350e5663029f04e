% The reference operator for models/flowshop.pl.

% Iterated greedy. The search runs this for a few jobs, and puts each back at its best place.
neighbourhood(reinsert) :-
    element(order, Job), relax(order, Job).
