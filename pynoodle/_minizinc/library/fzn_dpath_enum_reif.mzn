include "noodle_graphs.mzn";
predicate fzn_dpath_reif(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
                         array [int] of var bool: ns, array [int] of var bool: es,
                         var bool: holds) =
  holds <-> noodle_dpath(from, to, s, t, ns, es);
