#pragma once

#include "common/integers.hpp"
#include "common/random.hpp"
#include "lists/list.hpp"

namespace noodle {

struct Change {
  int32_t variable;
  Int before, after;
};

// New values for integers and for the cells of sets, and edits of a list.
struct Move {
  std::vector<Change> changes;
  std::vector<tours::Edit> edits;
};

// Equal for two moves from one configuration exactly when they lead to the same neighbour.
inline uint64_t hash_of(std::span<const Change> changes) {
  uint64_t hash = 0;
  for (const Change& change : changes) hash += mix(change.variable, change.after);
  return hash;
}

}  // namespace noodle
