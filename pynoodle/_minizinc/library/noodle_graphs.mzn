% Properties of the subgraph of nodes ns and edges es, as functions of those, so that they may stand
% in any condition. Each takes a variable for every node and every step of a search through it.

% The nodes that the edges lead to from the starts, in any number of steps.
function array [int] of var bool: noodle_reached(array [int] of int: from, array [int] of int: to,
    array [int] of var bool: starts, array [int] of var bool: es) :: promise_total =
  let {
    set of int: nodes = index_set(starts);
    int: last = max(0, min(card(nodes) - 1, length(es)));
    array [nodes] of set of int: into =
      array1d(nodes, [{ e | e in index_set(es) where to[e] = n } | n in nodes]);
    array [0..last, nodes] of var bool: by;
    constraint forall(n in nodes)(by[0, n] = starts[n]);
    constraint forall(step in 1..last, n in nodes)(
      by[step, n] = (by[step - 1, n] \/ exists(e in into[n])(es[e] /\ by[step - 1, from[e]]))
    );
  } in array1d(nodes, [by[last, n] | n in nodes]);

function array [int] of var bool: noodle_only(set of int: nodes, var int: node) =
  array1d(nodes, [n = node | n in nodes]);
function var int: noodle_weight(array [int] of int: w, array [int] of var bool: es) =
  sum(e in index_set(es))(w[e] * es[e]);

predicate noodle_has_ends(array [int] of int: from, array [int] of int: to,
                          array [int] of var bool: ns, array [int] of var bool: es) =
  forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]);

predicate noodle_dreachable(array [int] of int: from, array [int] of int: to, var int: r,
                            array [int] of var bool: ns, array [int] of var bool: es) =
  let {
    array [int] of var bool: reached = noodle_reached(from, to, noodle_only(index_set(ns), r), es);
  } in
  r in index_set(ns) /\ noodle_has_ends(from, to, ns, es)
  /\ forall(n in index_set(ns))(ns[n] = reached[n]);
predicate noodle_reachable(array [int] of int: from, array [int] of int: to, var int: r,
                           array [int] of var bool: ns, array [int] of var bool: es) =
  noodle_dreachable(from ++ to, to ++ from, r, ns, es ++ es);

predicate noodle_dconnected(array [int] of int: from, array [int] of int: to,
                            array [int] of var bool: ns, array [int] of var bool: es) =
  exists(r in index_set(ns))(noodle_dreachable(from, to, r, ns, es));
predicate noodle_connected(array [int] of int: from, array [int] of int: to,
                           array [int] of var bool: ns, array [int] of var bool: es) =
  let {
    int: low = min(index_set(ns));
    var int: last = low + max(n in index_set(ns))((n - low) * ns[n]);
  } in noodle_reachable(from, to, last, ns, es);

predicate noodle_dtree(array [int] of int: from, array [int] of int: to, var int: r,
                       array [int] of var bool: ns, array [int] of var bool: es) =
  noodle_dreachable(from, to, r, ns, es) /\ sum(es) = sum(ns) - 1;
predicate noodle_tree(array [int] of int: from, array [int] of int: to, var int: r,
                      array [int] of var bool: ns, array [int] of var bool: es) =
  noodle_reachable(from, to, r, ns, es) /\ sum(es) = sum(ns) - 1;

% A tree is a path if each of its nodes has two neighbours, where an end counts as one.
predicate noodle_is_line(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
                         array [int] of var bool: ns, array [int] of var bool: es) =
  t in index_set(ns) /\ forall(n in index_set(ns))(
    sum(e in index_set(es) where n in {from[e], to[e]})(es[e]) + (n = s) + (n = t) = 2 * ns[n]
  );
predicate noodle_dpath(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
                       array [int] of var bool: ns, array [int] of var bool: es) =
  noodle_dtree(from, to, s, ns, es) /\ noodle_is_line(from, to, s, t, ns, es);
predicate noodle_path(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
                      array [int] of var bool: ns, array [int] of var bool: es) =
  noodle_tree(from, to, s, ns, es) /\ noodle_is_line(from, to, s, t, ns, es);

% For each node, whether a walk that is as long as there are nodes ends there.
function array [int] of var bool: noodle_after_cycle(array [int] of int: from, array [int] of int: to,
    set of int: nodes, array [int] of var bool: es) :: promise_total =
  let {
    array [0..card(nodes), nodes] of var bool: ends;
    constraint forall(n in nodes)(ends[0, n] = true);
    constraint forall(step in 1..card(nodes), n in nodes)(
      ends[step, n] = exists(e in index_set(es) where to[e] = n)(es[e] /\ ends[step - 1, from[e]])
    );
  } in array1d(nodes, [ends[card(nodes), n] | n in nodes]);
predicate noodle_dag(array [int] of int: from, array [int] of int: to, array [int] of var bool: ns,
                     array [int] of var bool: es) =
  let { array [int] of var bool: after = noodle_after_cycle(from, to, index_set(ns), es) } in
  noodle_has_ends(from, to, ns, es) /\ sum(after) = 0;
