// What holds in every solution.
#pragma once

#include "model/network.hpp"

namespace noodle {

struct Implied {
  explicit Implied(const Network& network);

  std::vector<Range> ranges;  // of every node
  Holes holes;
  // For each constraint: the one decision that it reads, if it says no more than that one's range and
  // holes now do; or else -1.
  std::vector<int32_t> absorbed;
  bool refuted = false;  // there is no solution, and the rest means nothing
};

}  // namespace noodle
