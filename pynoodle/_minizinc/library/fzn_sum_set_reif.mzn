predicate fzn_sum_set_reif(array [int] of int: vs, array [int] of int: ws, var set of int: x,
                           var int: s, var bool: holds) =
  holds <-> s = sum(i in index_set(vs))(ws[i] * (vs[i] in x));
