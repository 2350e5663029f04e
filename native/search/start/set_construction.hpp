// Random values of set variables that satisfy some of their constraints.
#pragma once

#include "common/random.hpp"
#include "model/network.hpp"

namespace noodle {

// Adds a type's rules to `built`, and gives their sets values that satisfy them all. A set may be under
// one cardinality, and one partition, all_disjoint or formula. On failure nothing changes.
bool build_sets(const Network& network, int type, std::vector<int32_t>& built, Random& random,
                Values& values);

}  // namespace noodle
