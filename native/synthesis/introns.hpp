// Intron analysis, on the atoms of pynoodle/_model/operator.py as they are. It runs once for each
// individual of an evolution, which is too often for Python. docs/synthesis.md gives the rules.
#pragma once

#include <nanobind/nanobind.h>

namespace noodle {

namespace nb = nanobind;

// The pruned body, and the four shares of phi_code.
nb::tuple analyse_introns(nb::tuple body, nb::dict parts, nb::type_object atom_type);

}  // namespace noodle
