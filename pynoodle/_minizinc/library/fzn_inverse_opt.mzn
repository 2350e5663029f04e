% MiniZinc 2.6 lets no value be absent.
predicate noodle_is_undone(array [int] of var opt int: f, array [int] of var opt int: g) =
  forall(i in index_set(f))(
    absent(f[i]) \/ exists(j in index_set(g))((f[i] default 0) = j /\ occurs(g[j]) /\ (g[j] default 0) = i)
  );
predicate fzn_inverse_opt(array [int] of var opt int: f, array [int] of var opt int: invf) =
  noodle_is_undone(f, invf) /\ noodle_is_undone(invf, f);
