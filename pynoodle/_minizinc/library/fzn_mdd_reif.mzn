include "noodle_automata.mzn";
predicate fzn_mdd_reif(array [int] of var int: x, int: N, array [int] of int: level, int: E,
                       array [int] of int: from, array [int] of set of int: label,
                       array [int] of int: to, var bool: holds) =
  let { array [int] of var bool: followed = noodle_followed(x, level, from, label, to) } in
  (holds <-> exists(e in 1..E where to[e] = 0)(followed[e]));
