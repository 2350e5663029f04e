predicate fzn_symmetric_all_different_reif(array [int] of var int: x, var bool: holds) =
  holds <-> forall(i in index_set(x))(x[i] in index_set(x))
            /\ forall(i, j in index_set(x) where i < j)(x[i] = j <-> x[j] = i);
