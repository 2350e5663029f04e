% The chosen task's start and duration are the whole task's, which a schedule can follow.
predicate fzn_alternative(var opt int: s0, var int: d0, array [int] of var opt int: s,
                          array [int] of var int: d) =
  sum(start in s)(occurs(start)) = occurs(s0)
  /\ d0 = sum(i in index_set(s))(occurs(s[i]) * d[i])
  /\ forall(i in index_set(s) where ub(occurs(s[i])) > 0 /\ ub(occurs(s0)) > 0)(
    occurs(s[i]) -> deopt(s[i]) = deopt(s0));
