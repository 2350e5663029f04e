include "noodle_graphs.mzn";
predicate fzn_steiner_reif(int: N, int: E, array [int] of int: from, array [int] of int: to,
                           array [int] of int: w, array [int] of var bool: ns,
                           array [int] of var bool: es, var int: K, var bool: holds) =
  holds <-> noodle_connected(from, to, ns, es) /\ sum(es) = sum(ns) - 1 /\ K = noodle_weight(w, es);
