predicate fzn_span_reif(var opt int: s0, var int: d0, array [int] of var opt int: s,
                        array [int] of var int: d, var bool: holds) =
  let {
    set of int: tasks = index_set(s);
    array [int] of var int: ends = array1d(tasks, [(s[i] default 0) + d[i] | i in tasks]);
    var bool: covers = forall(i in tasks)(
      occurs(s[i]) -> (s0 default 0) <= (s[i] default 0) /\ ends[i] <= (s0 default 0) + d0
    );
    var bool: is_tight = exists(i in tasks)(occurs(s[i]) /\ (s[i] default 0) = (s0 default 0))
                         /\ exists(i in tasks)(occurs(s[i]) /\ ends[i] = (s0 default 0) + d0);
    var bool: is_idle = d0 = 0 /\ forall(start in s)(absent(start));
  } in (holds <-> (occurs(s0) /\ covers /\ is_tight) \/ (absent(s0) /\ is_idle));
