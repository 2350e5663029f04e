predicate fzn_table_int_opt_reif(array [int] of var opt int: x, array [int, int] of opt int: t,
                                 var bool: holds) =
  holds <-> exists(r in index_set_1of2(t))(
    forall(c in index_set(x) where occurs(t[r, c]))(absent(x[c]) \/ (x[c] default 0) = deopt(t[r, c]))
  );
