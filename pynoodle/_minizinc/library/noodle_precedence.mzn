% Precedence as a function of the items, so that it may stand in any condition.

% For each place, whether one of the flags before it is set.
function array [int] of var bool: noodle_earlier(array [int] of var bool: flags) :: promise_total =
  let {
    array [1..length(flags) + 1] of var bool: earlier;
    constraint not earlier[1];
    constraint forall(i in 1..length(flags))(earlier[i + 1] = (earlier[i] \/ flags[i]));
  } in earlier;

predicate noodle_comes_first(array [int] of var bool: first, array [int] of var bool: second) =
  let { array [int] of var bool: earlier = noodle_earlier(first) } in
  forall(i in 1..length(second))(second[i] -> earlier[i]);
predicate noodle_precedes(int: s, int: t, array [int] of var int: x) =
  noodle_comes_first([v = s | v in x], [v = t | v in x]);
predicate noodle_precedes(int: s, int: t, array [int] of var set of int: x) =
  noodle_comes_first([s in v /\ not (t in v) | v in x], [t in v /\ not (s in v) | v in x]);
% No item is more than one above all before it, or above 0.
predicate noodle_counts_up(array [int] of var int: x) =
  forall(i in 1..length(x))(x[i] <= 1 + max([0] ++ [x[j] | j in 1..i - 1]));
function var int: noodle_greatest(var set of int: s) = max([0] ++ [v * (v in s) | v in ub(s)]);
