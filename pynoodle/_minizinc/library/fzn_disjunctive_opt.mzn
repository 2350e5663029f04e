include "fzn_cumulative_opt.mzn";
predicate fzn_disjunctive_opt(array [int] of var opt int: s, array [int] of var int: d) =
  fzn_cumulative_opt(array1d(s), array1d(d), [1 | takes in d], 1);
