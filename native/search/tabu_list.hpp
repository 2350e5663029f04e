// The values that variables have lately left.
#pragma once

#include <bit>

#include "search/search_state.hpp"

namespace noodle {

class TabuList {
 public:
  explicit TabuList(const Network& network) {
    constexpr Int kMostEntries = 1 << 22;
    for (int32_t v = 0; v < network.decisions; ++v) stride_ = std::max(stride_, network.bounds[v].size());
    // Each value has its own entry where they all fit. Otherwise a hash picks one, and a few collide.
    if (Wide(stride_) * network.decisions > kMostEntries) stride_ = 0;
    const Int entries =
        stride_ ? stride_ * network.decisions : std::clamp<Int>(256 * Int(network.decisions), 4096, 1 << 20);
    until_.resize(std::bit_ceil(size_t(entries)));
    bounds_ = network.bounds.data();
  }

  void forbid(int32_t variable, Int value, Int steps) { until_[entry(variable, value)] = now + steps; }
  bool forbids(int32_t variable, Int value) const { return until_[entry(variable, value)] > now; }
  // A move is tabu if it only gives values back, unless it leads lower than the search has been.
  bool forbids(std::span<const Change> changes, Standing after) const {
    return after >= lowest &&
           std::ranges::all_of(changes, [&](const Change& c) { return forbids(c.variable, c.after); });
  }

  Int now = 0;
  Standing lowest;

 private:
  size_t entry(int32_t variable, Int value) const {
    return stride_ ? variable * stride_ + value - bounds_[variable].low
                   : mix(variable, value) & (until_.size() - 1);
  }

  Int stride_ = 0;
  const Range* bounds_;
  Values until_;
};

}  // namespace noodle
