predicate noodle_bin_packing_capa(array [int] of int: c, int: first,
                                  array [int] of var int: bin, array [int] of int: w);
