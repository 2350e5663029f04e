include "noodle_precedence.mzn";
predicate fzn_value_precede_set_reif(int: s, int: t, array [int] of var set of int: x,
                                     var bool: holds) =
  holds <-> noodle_precedes(s, t, x);
