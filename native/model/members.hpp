// A domain with holes.
#pragma once

#include <memory>

#include "common/integers.hpp"

namespace noodle {

class Members {
 public:
  // The runs must come in ascending order.
  void add(Range run) {
    if (!runs_.empty() && runs_.back().high + 1 == run.low)
      runs_.back().high = run.high;
    else
      runs_.push_back(run), before_.push_back(size_);
    size_ += run.size();
  }

  const std::vector<Range>& runs() const { return runs_; }
  Int size() const { return size_; }
  Range hull() const { return runs_.empty() ? Range{} : Range{runs_.front().low, runs_.back().high}; }
  bool holds(Int x) const { return from(x) == x; }
  Int nth(Int position) const {
    const size_t run = std::ranges::upper_bound(before_, position) - before_.begin() - 1;
    return runs_[run].low + position - before_[run];
  }
  // How many members lie below x.
  Int rank(Int x) const {
    const auto run = std::ranges::lower_bound(runs_, x, {}, &Range::high);
    return run == runs_.end() ? size_ : before_[run - runs_.begin()] + std::max<Int>(0, x - run->low);
  }
  // The first member from x upwards, and downwards; past the last, a number beyond any domain.
  Int from(Int x) const {
    const auto run = std::ranges::lower_bound(runs_, x, {}, &Range::high);
    return run == runs_.end() ? kLargest + 1 : std::max(x, run->low);
  }
  Int down_from(Int x) const {
    const auto run = std::ranges::upper_bound(runs_, x, {}, &Range::low);
    return run == runs_.begin() ? -kLargest - 1 : std::min(x, run[-1].high);
  }

 private:
  std::vector<Range> runs_;
  Values before_;
  Int size_ = 0;
};

// For each decision, or else empty; null where it has none.
using Holes = std::vector<std::shared_ptr<const Members>>;

}  // namespace noodle
