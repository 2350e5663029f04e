// Disjoint sets of numbers.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace noodle {

class Partition {
 public:
  explicit Partition(size_t size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  int32_t find(int32_t item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }
  // The first one's representative stays.
  void join(int32_t a, int32_t b) { parents_[find(b)] = find(a); }

 private:
  std::vector<int32_t> parents_;
};

}  // namespace noodle
