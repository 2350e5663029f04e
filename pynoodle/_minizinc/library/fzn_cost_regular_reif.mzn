include "noodle_automata.mzn";
predicate fzn_cost_regular_reif(array [int] of var int: x, int: Q, int: S,
                                array [int, int] of int: d, int: q0, set of int: F,
                                array [int, int] of int: c, var int: C, var bool: holds) =
  let { array [int] of var int: states = noodle_states(x, Q, 1..S, d, q0) } in
  (holds <-> states[length(x) + 1] in F
             /\ C = sum(i in 1..length(x))(noodle_entry(Q, 1..S, c, states[i], array1d(x)[i])));
