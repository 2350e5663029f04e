% A value may be covered twice, so the counts may add up to more than there are items.
predicate fzn_global_cardinality_reif(array [int] of var int: x, array [int] of int: cover,
                                      array [int] of var int: counts, var bool: holds) =
  holds <-> forall(i in index_set(cover))(counts[i] = sum(v in x)(v = cover[i]));
