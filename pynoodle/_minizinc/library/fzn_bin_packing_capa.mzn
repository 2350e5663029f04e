include "noodle_bins.mzn";
predicate fzn_bin_packing_capa(array [int] of int: c, array [int] of var int: bin,
                               array [int] of int: w) =
  if length(c) = 0 then length(bin) = 0
  else
    forall(b in bin)(b in index_set(c)) /\ noodle_bin_packing_capa(c, min(index_set(c)), bin, w)
  endif;
