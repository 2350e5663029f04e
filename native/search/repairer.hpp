// Refills what a large move has freed.
#pragma once

#include <cstdint>
#include <vector>

namespace noodle {

// The kinds are in search/repairers.
class Repairer {
 public:
  virtual ~Repairer() = default;

  // Gives each freed variable a value, or each freed stop a place, as part of the pending move. It may
  // reorder them. False if it found no way.
  virtual bool refill(std::vector<int32_t>& freed) = 0;

  // Whether tasks that are not freed keep only their order, and not their times. Not every kind can do that.
  bool keeps_order = false;
  // Whether the last refill weighed every way, so that more could be freed.
  bool was_thorough = false;
  // A search that is stuck raises this above 1, to give each refill more effort.
  double patience = 1;
};

}  // namespace noodle
