// Depth-first search for configurations that satisfy some constraint types, pruned by intervals.
#pragma once

#include "common/random.hpp"
#include "model/propagator.hpp"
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
  Result run(size_t wanted, Int most_failures, Budget::Limits limits);

 private:
  struct Frame {
    int32_t variable;
    Range domain;
    Int tried, offset, step;  // its values come in the order offset + tried * step, modulo their number
    size_t narrowed, struck;
  };
  void find_scopes(Int most_links);
  bool narrow(int32_t variable, Range range);
  bool look_ahead(int32_t assigned, Budget& budget);
  std::optional<Frame> branch(int32_t from);
  std::optional<Int> next_value(Frame& frame);
  bool satisfied(Values& values);
  void undo(size_t narrowed, size_t struck);

  const Network& network_;
  const std::vector<int32_t> roots_;
  const Holes no_holes_;
  Style style_;
  Random random_;
  Propagator ranges_;

  std::vector<std::vector<char>> live_;
  std::vector<Int> live_count_;
  std::vector<std::pair<int32_t, Int>> struck_;
  std::vector<std::vector<int32_t>> scopes_, constraints_on_;
};

}  // namespace noodle
