include "noodle_graphs.mzn";
predicate fzn_dreachable_reif(array [int] of int: from, array [int] of int: to, var int: r,
                              array [int] of var bool: ns, array [int] of var bool: es,
                              var bool: holds) =
  holds <-> noodle_dreachable(from, to, r, ns, es);
