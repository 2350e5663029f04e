include "arg_max.mzn";
% The standard library's ranks an absent value with false.
predicate fzn_maximum_arg_bool_opt(array [int] of var opt bool: x, var int: z) =
  maximum_arg(arrayXd(x, [bool2int(occurs(b)) + bool2int(b default false) | b in x]), z);
