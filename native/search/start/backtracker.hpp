// Depth-first search for configurations that satisfy some constraint types, pruned by intervals.
#pragma once

#include <queue>

#include "common/random.hpp"
#include "model/network.hpp"
#include "search/budget.hpp"

namespace noodle {

class Backtracker {
 public:
  struct Style {
    bool look_ahead = false;  // strike out values that fail at once, and take the narrowest variable first
    bool ascending = false;   // otherwise values come in random order
  };
  struct Result {
    std::vector<Values> found;
    bool complete = false;  // there are no others
    Int effort = 0;
  };

  Backtracker(const Network& network, const std::vector<int>& types, Style style, uint64_t seed);
  // Use once. Stops at `wanted` configurations, after `most_failures` dead ends, or at the limits.
  // It finds nothing where the constraints are too dense to link within those.
  Result run(size_t wanted, Int most_failures, Budget::Limits limits);

 private:
  struct Frame {
    int32_t variable;
    Int tried, offset, step;  // its values come in the order offset + tried * step, modulo their number
    size_t narrowed, struck;
  };
  bool link(const std::vector<int>& types, Int most_links);
  bool assign(int32_t variable, Int value);
  bool look_ahead(size_t since, Budget& budget);
  Frame branch(size_t depth);
  bool satisfied(Values& values);
  void undo(size_t narrowed, size_t struck);

  const Network& network_;
  std::vector<int> types_;
  Style style_;
  Random random_;
  Int work_ = 0;
  std::vector<Range> ranges_;
  std::vector<char> must_be_zero_, queued_;
  std::vector<std::vector<int32_t>> readers_;
  std::priority_queue<std::pair<int32_t, int32_t>> queue_;  // negated level, node
  std::vector<std::pair<int32_t, Range>> narrowed_;

  std::vector<std::vector<char>> live_;
  std::vector<Int> live_count_;
  std::vector<std::pair<int32_t, Int>> struck_;
  std::vector<char> assigned_;
  std::vector<std::vector<int32_t>> scopes_, constraints_on_;
};

}  // namespace noodle
