include "noodle_precedence.mzn";
predicate fzn_seq_precede_chain_int_reif(array [int] of var int: x, var bool: holds) =
  holds <-> noodle_counts_up(array1d(x));
