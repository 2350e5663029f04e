% Shift scheduling: give each person a shift or a day off on each day. Day 1 is a Monday.

parameter people.
parameter days.
parameter shifts.
domain person = 1..people.
domain day = 1..days.
domain kind = 1..shifts.
domain duty = 0..shifts.                 % 0 is a day off

parameter minutes[duty].
parameter forbidden[duty, duty].         % 1 where the second may not follow the first
parameter day_off[person, day].
parameter most_shifts[person, kind].
parameter least_minutes[person].
parameter most_minutes[person].
parameter longest_work[person].
parameter shortest_work[person].
parameter shortest_rest[person].
parameter most_weekends[person].
parameter penalty[person, day, duty].    % for the requests that a duty denies
parameter need[day, kind].
parameter under[day, kind].              % the cost of each person too few
parameter over[day, kind].

variable shift[person, day] in duty.
derived works[P in person, D in day] = (shift[P, D] > 0).
derived worked[P in person] = sum(D in day, minutes[shift[P, D]]).
derived cover[D in day, K in kind] = count(P in person, shift[P, D] = K).

constraint available: [
    forall((P in person, D in day where day_off[P, D] = 1), shift[P, D] = 0),
    forall((P in person, K in kind where most_shifts[P, K] = 0, D in day), shift[P, D] \= K)].
constraint succession:
    forall((P in person, D in 2..days), forbidden[shift[P, D - 1], shift[P, D]] = 0).
constraint kinds: forall((P in person, K in kind where most_shifts[P, K] > 0),
    count(D in day, shift[P, D] = K) =< most_shifts[P, K]).
constraint hours: forall(P in person, [worked[P] >= least_minutes[P], worked[P] =< most_minutes[P]]).
constraint long_work: forall(P in person,
    sliding_sum([works[P, D] for D in day], longest_work[P] + 1, 0, longest_work[P])).
% A run that touches either end of the horizon may be short.
constraint short_work: forall((P in person, L in 1..shortest_work[P] - 1, D in 2..days - L),
    sum(I in D..D + L - 1, works[P, I]) < L + works[P, D - 1] + works[P, D + L]).
constraint short_rest: forall((P in person, L in 1..shortest_rest[P] - 1, D in 2..days - L),
    works[P, D - 1] + works[P, D + L] < 2 + sum(I in D..D + L - 1, works[P, I])).
constraint weekends: forall(P in person,
    sum(W in 1..(days + 1) div 7, max(works[P, 7 * W - 1], works[P, min(days, 7 * W)]))
        =< most_weekends[P]).

minimise sum((P in person, D in day), penalty[P, D, shift[P, D]])
    + sum((D in day, K in kind), under[D, K] * max(0, need[D, K] - cover[D, K])
                               + over[D, K] * max(0, cover[D, K] - need[D, K])).
