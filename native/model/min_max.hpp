// Recognises an objective that is to lower the greatest of some values.
#pragma once

#include "model/network.hpp"

namespace noodle {

struct MinMax {
  // The decisions whose greatest value is the objective. Empty if it has derived values among them.
  std::vector<int32_t> variables;
  int domain = -1;  // one whose arrays hold only such variables
};

std::optional<MinMax> find_min_max(const Network& network);

}  // namespace noodle
