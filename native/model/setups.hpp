#pragma once

#include "common/integers.hpp"

namespace noodle {

// The time that a resource needs between two tasks, by their kinds.
struct SetupTimes {
  std::vector<int32_t> kinds;  // of each task, from 0
  int32_t count = 0;
  Values times;

  Int between(int32_t kind, int32_t next) const { return count == 0 ? 0 : times[kind * count + next]; }
};

}  // namespace noodle
