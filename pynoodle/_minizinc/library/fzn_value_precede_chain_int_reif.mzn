include "noodle_precedence.mzn";
predicate fzn_value_precede_chain_int_reif(array [int] of int: c, array [int] of var int: x,
                                           var bool: holds) =
  holds <-> forall(i in index_set(c) where i + 1 in index_set(c))(
    noodle_precedes(c[i], c[i + 1], x)
  );
