include "fzn_disjunctive_opt.mzn";
% A task that takes no time uses no resource, so its pairs are kept apart one by one.
predicate fzn_disjunctive_strict_opt(array [int] of var opt int: s, array [int] of var int: d) =
  forall(takes in d)(takes >= 0) /\ fzn_disjunctive_opt(s, d)
  /\ forall(i in index_set(d) where lb(d[i]) <= 0 /\ ub(occurs(s[i])) > 0,
            j in index_set(d) where j != i /\ ub(occurs(s[j])) > 0)(
    occurs(s[i]) /\ occurs(s[j])
    -> deopt(s[i]) + d[i] <= deopt(s[j]) \/ deopt(s[j]) + d[j] <= deopt(s[i]));
