// Random configurations that satisfy, by construction, the constraints whose structure allows it:
// a circuit, and all_different, cardinality or a fixed sum over variables that no other one claims.
#pragma once

#include "model/network.hpp"

namespace noodle {

struct Construction {
  Values values;
  std::vector<int> types;  // those of the wanted types that were built in
};

Construction construct(const Network& network, const std::vector<int>& types, uint64_t seed);

}  // namespace noodle
