predicate fzn_table_bool_reif(array [int] of var bool: x, array [int, int] of bool: t,
                              var bool: holds) =
  holds <-> exists(r in index_set_1of2(t))(forall(c in index_set(x))(x[c] = t[r, c]));
