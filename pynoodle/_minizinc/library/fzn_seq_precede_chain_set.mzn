include "noodle_precedence.mzn";
% The standard library's refuses an empty set.
predicate fzn_seq_precede_chain_set(array [int] of var set of int: x) =
  noodle_counts_up([noodle_greatest(s) | s in x]);
