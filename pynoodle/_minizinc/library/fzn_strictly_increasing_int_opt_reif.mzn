predicate fzn_strictly_increasing_int_opt_reif(array [int] of var opt int: x, var bool: holds) =
  holds <-> forall(i, j in index_set(x) where i < j)(
    absent(x[i]) \/ absent(x[j]) \/ (x[i] default 0) < (x[j] default 0)
  );
