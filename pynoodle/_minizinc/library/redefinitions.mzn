% Noodle's solver library. A predicate without a body reaches the importer as it is.
include "nosets.mzn";
include "noodle_items.mzn";
% Reified forms that some versions of the standard library never ask for.
include "fzn_strictly_increasing_int_opt_reif.mzn";
include "fzn_table_int_opt_reif.mzn";

% Refused here, where the compiler can still name the user's line.
test noodle_no_floats() = abort("Noodle has no float variables; scale the numbers to integers");
predicate float_div(var float: x, var float: y, var float: z) = noodle_no_floats();
predicate float_le(var float: x, var float: y) = noodle_no_floats();
predicate float_lt(var float: x, var float: y) = noodle_no_floats();
predicate float_times(var float: x, var float: y, var float: z) = noodle_no_floats();
predicate float_lin_eq(array [int] of float: w, array [int] of var float: x, float: c) =
  noodle_no_floats();
predicate float_lin_le(array [int] of float: w, array [int] of var float: x, float: c) =
  noodle_no_floats();
predicate float_lin_lt(array [int] of float: w, array [int] of var float: x, float: c) =
  noodle_no_floats();
