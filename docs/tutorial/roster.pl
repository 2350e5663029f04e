parameter nurses.
parameter days.
domain nurse = 1..nurses.
domain day = 1..days.
domain shift = 1..3.            % early, late, night
domain duty = 0..3.             % a shift, or 0 for a day off
parameter need[shift, day].     % nurses on each shift
parameter wish[nurse, day].     % how much a day off is wanted

variable works[nurse, day] in duty.
derived worked[N in nurse] = count(D in day, works[N, D] > 0).

constraint cover: forall((S in shift, D in day),
    count(N in nurse, works[N, D] = S) = need[S, D]).
constraint rest: forall(N in nurse,
    sliding_sum([works[N, D] > 0 for D in day], 6, 0, 5)).
constraint sleep: forall((N in nurse, D in 2..days),
    works[N, D] > 0 implies works[N, D] >= works[N, D - 1]).
constraint pairs: forall((N in nurse, D in 2..days - 1),
    (works[N, D - 1] > 0) = (works[N, D] > 0) or (works[N, D + 1] > 0) = (works[N, D] > 0)).
constraint fair: forall(N in nurse, worked[N] >= 18 and worked[N] =< 20).

minimise sum((N in nurse, D in day), wish[N, D] * (works[N, D] > 0)).
