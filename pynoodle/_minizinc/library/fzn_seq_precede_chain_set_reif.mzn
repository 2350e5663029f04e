include "noodle_precedence.mzn";
predicate fzn_seq_precede_chain_set_reif(array [int] of var set of int: x, var bool: holds) =
  holds <-> noodle_counts_up([noodle_greatest(s) | s in x]);
