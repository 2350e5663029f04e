predicate fzn_table_int_reif(array [int] of var int: x, array [int, int] of int: t,
                             var bool: holds) =
  holds <-> exists(r in index_set_1of2(t))(forall(c in index_set(x))(x[c] = t[r, c]));
