% `walk` leads on from the last node that is no loop. It serves where x is not a whole array.
predicate noodle_subcircuit(array [int] of var int: x, int: first, array [int] of var int: walk);
predicate fzn_subcircuit(array [int] of var int: x) =
  let { set of int: nodes = index_set(x); int: n = length(x); array [1..n] of var nodes: walk } in
  if n = 0 then true
  else
    forall(next in x)(next in nodes)
    /\ walk[1] = min(nodes) + max(i in nodes)((i - min(nodes)) * bool2int(x[i] != i))
    /\ forall(step in 2..n)(walk[step] = x[walk[step - 1]])
    /\ noodle_subcircuit(x, min(nodes), walk)
  endif;
