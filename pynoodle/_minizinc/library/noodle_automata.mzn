% Automata and decision diagrams as functions of the word, so that they may stand in any condition.

% The state before each symbol, and at the end. It is 0 from the first symbol that is refused.
function array [int] of var int: noodle_states(array [int] of var int: x, int: Q, set of int: S,
                                               array [int, int] of int: d, int: q0) :: promise_total =
  let {
    array [int] of var int: word = array1d(x);
    array [1..length(x) + 1] of var 0..Q: states;
    constraint states[1] = q0;
    constraint forall(i in 1..length(x))(states[i + 1] = noodle_entry(Q, S, d, states[i], word[i]));
  } in states;

% Of a table by state and symbol; 0 outside it.
function var int: noodle_entry(int: Q, set of int: S, array [int, int] of int: table,
                               var int: state, var int: symbol) :: promise_total =
  let {
    array [int] of int: cells = [0] ++ array1d(table);
    var int: at = (state - 1) * card(S) + symbol - min(S) + 1;
  } in cells[1 + max(0, min(length(table), at * (state > 0 /\ symbol in S)))];

predicate noodle_accepts(array [int] of var int: x, int: Q, set of int: S,
                         array [int, int] of int: d, int: q0, set of int: F) =
  noodle_states(x, Q, S, d, q0)[length(x) + 1] in F;

% For each place in the word and each state, whether the automaton can be there.
function array [int, int] of var bool: noodle_possible(array [int] of var int: x, int: Q,
    set of int: S, array [int, int] of set of int: d, int: q0) :: promise_total =
  let {
    array [int] of var int: word = array1d(x);
    array [1..Q, S] of set of int: next = array2d(1..Q, S, array1d(d));
    array [0..length(x), 1..Q] of var bool: can;
    constraint forall(q in 1..Q)(can[0, q] = (q = q0));
    constraint forall(i in 1..length(x), q in 1..Q)(
      can[i, q] = exists(p in 1..Q)(can[i - 1, p] /\ word[i] in { s | s in S where q in next[p, s] })
    );
  } in can;

predicate noodle_may_accept(array [int] of var int: x, int: Q, set of int: S,
                            array [int, int] of set of int: d, int: q0, set of int: F) =
  let { array [int, int] of var bool: can = noodle_possible(x, Q, S, d, q0) } in
  exists(q in F)(can[length(x), q]);

% For each edge of a diagram, whether the word leads from the root along it.
function array [int] of var bool: noodle_followed(array [int] of var int: x,
    array [int] of int: level, array [int] of int: from, array [int] of set of int: label,
    array [int] of int: to) :: promise_total =
  let {
    set of int: edges = index_set(from);
    array [edges] of var bool: followed;
    constraint forall(e in edges)(
      followed[e] = (array1d(x)[level[from[e]]] in label[e]
                     /\ (from[e] = 1 \/ exists(f in edges where to[f] = from[e])(followed[f])))
    );
  } in followed;
