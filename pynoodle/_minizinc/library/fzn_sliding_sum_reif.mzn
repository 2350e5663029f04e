predicate fzn_sliding_sum_reif(int: low, int: up, int: seq, array [int] of var int: vs,
                               var bool: holds) =
  holds <-> forall(first in index_set(vs) where first + seq - 1 in index_set(vs))(
    sum(i in first..first + seq - 1)(vs[i]) in low..up
  );
