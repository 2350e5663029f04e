include "arg_min.mzn";
% The standard library's goes wrong where a value is fixed as absent.
predicate fzn_minimum_arg_bool_opt(array [int] of var opt bool: x, var int: z) =
  minimum_arg(arrayXd(x, [bool2int(absent(b)) + bool2int(b default true) | b in x]), z);
