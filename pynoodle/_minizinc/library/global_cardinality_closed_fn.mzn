include "global_cardinality_closed.mzn";
include "global_cardinality_fn.mzn";
% Partial: the standard library's imposes the cover even on a condition that need not hold.
function array [$Y] of var int: global_cardinality_closed(array [$X] of var int: x,
                                                          array [$Y] of int: cover) =
  let { constraint forall(v in array1d(x))(v in array2set(array1d(cover))) } in
  global_cardinality(x, cover);
function array [$Y] of var int: global_cardinality_closed(array [$X] of var opt int: x,
                                                          array [$Y] of int: cover) =
  let {
    constraint forall(v in array1d(x))(absent(v) \/ (v default 0) in array2set(array1d(cover)));
  } in arrayXd(cover, [sum(v in array1d(x))(occurs(v) /\ (v default 0) = c) | c in array1d(cover)]);
