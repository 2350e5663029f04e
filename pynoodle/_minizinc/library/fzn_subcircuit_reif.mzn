include "fzn_nvalue.mzn";
% A walk from the last node that is no loop meets all such nodes, and returns.
predicate fzn_subcircuit_reif(array [int] of var int: x, var bool: holds) =
  if length(x) = 0 then holds
  else
    let {
      set of int: nodes = index_set(x);
      array [0..length(x)] of var nodes: walk;
      var 1..length(x): met;
    } in
    walk[0] = min(nodes) + max(i in nodes)((i - min(nodes)) * bool2int(x[i] != i))
    /\ forall(step in 1..length(x))(
      walk[step] = max(min(nodes), min(max(nodes), x[walk[step - 1]]))
    )
    /\ fzn_nvalue(met, walk)
    /\ (holds <-> sum(i in nodes)(x[i] != i) <= met /\ forall(next in x)(next in nodes)
                  /\ exists(step in 1..length(x))(walk[step] = walk[0]))
  endif;
