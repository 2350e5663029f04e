predicate fzn_global_cardinality_low_up_closed_reif(array [int] of var int: x,
                                                    array [int] of int: cover,
                                                    array [int] of int: lbound,
                                                    array [int] of int: ubound, var bool: holds) =
  holds <-> forall(v in x)(v in array2set(cover))
            /\ forall(i in index_set(cover))(sum(v in x)(v = cover[i]) in lbound[i]..ubound[i]);
