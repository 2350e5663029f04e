% Noodle's solver library. A predicate without a body reaches the importer as it is.
include "nosets.mzn";
include "noodle_items.mzn";
% Reified forms that some versions of the standard library never ask for.
include "fzn_strictly_increasing_int_opt_reif.mzn";
include "fzn_table_int_opt_reif.mzn";
