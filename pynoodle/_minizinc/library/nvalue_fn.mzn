include "nvalue.mzn";
% Total, which it is not in MiniZinc 2.6, so that it may stand in any condition.
function var int: nvalue(array [$X] of var int: x) :: promise_total =
  let {
    var min(1, length(x))..length(x): values :: is_defined_var;
    constraint fzn_nvalue(values, array1d(x)) :: defines_var(values);
  } in values;
function var int: nvalue(array [$X] of var opt int: x) =
  if length(x) = 0 then 0
  else
    let { int: none = min(0, lb_array([(v default 0) | v in array1d(x)])) - 1 } in
    nvalue([none] ++ [v default none | v in array1d(x)]) - 1
  endif;
