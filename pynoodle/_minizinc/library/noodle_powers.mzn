% Products and powers whose results have no bounds. MiniZinc 2.9 works bounds out in 64 bits, and
% stops if they overflow; Noodle then puts these in place of product and pow.
predicate noodle_times(var int: a, var int: b, var int: c);
predicate noodle_power(var int: base, var int: exponent, var int: result);

function var int: noodle_multiplied(var int: a, var int: b) :: promise_total =
  let { var int: c; constraint noodle_times(a, b, c) } in c;
function var int: noodle_first_factors(array [int] of var int: x, int: n) =
  if n = 0 then 1 elseif n = 1 then x[1]
  else noodle_multiplied(noodle_first_factors(x, n - 1), x[n]) endif;
function var int: noodle_product(array [$X] of var int: x) =
  noodle_first_factors(array1d(x), length(x));
function var int: noodle_product(array [$X] of var opt int: x) =
  noodle_first_factors([factor default 1 | factor in array1d(x)], length(x));
function int: noodle_product(array [$X] of int: x) = product(x);
function float: noodle_product(array [$X] of float: x) = product(x);

function var int: noodle_raised(var int: base, var int: exponent) :: promise_total =
  let { var int: result; constraint noodle_power(base, exponent, result) } in result;
function var int: noodle_pow(var int: base, var int: exponent) =
  if lb(exponent) >= 0 then noodle_raised(base, exponent) else pow(base, exponent) endif;
function int: noodle_pow(int: base, int: exponent) = pow(base, exponent);
function float: noodle_pow(float: base, float: exponent) = pow(base, exponent);
