// Sums of weights over a segment, in time that does not grow with the segment's length.
#pragma once

#include "lists/sequence/sequence.hpp"

namespace noodle::sequence {

// Prefix sums cost O(n), so they are built only once walking segments has cost as much: a search that soon
// takes a short move never pays for them. The sequence must be laid out, and one object must always be given
// the same weights.
class SegmentSums {
 public:
  // The sum of weight(value) over first..last.
  template <class Weight>
  int64_t of_values(const Sequence& sequence, Index first, Index last, Weight weight) {
    return weight(sequence[first]) +
           of_arcs(sequence, first, last, [&](Value, Value value) { return weight(value); });
  }

  // The sum of weight(a, b) over neighbours a, b within first..last.
  template <class Weight>
  int64_t of_arcs(const Sequence& sequence, Index first, Index last, Weight weight) {
    if (std::exchange(version_, sequence.version()) != sequence.version()) walked_ = 0, prefix_.clear();
    if (prefix_.empty() && (walked_ += last - first) < sequence.size()) {
      int64_t total = 0;
      for (Index at = first; at < last; ++at) total += weight(sequence[at], sequence[at + 1]);
      return total;
    }
    if (prefix_.empty()) {
      prefix_.push_back(0);
      for (Index at = 1; at < sequence.size(); ++at)
        prefix_.push_back(prefix_.back() + weight(sequence[at - 1], sequence[at]));
    }
    return prefix_[last] - prefix_[first];
  }

 private:
  std::pair<Int, Int> version_;
  Index walked_ = 0;
  std::vector<int64_t> prefix_;
};

}  // namespace noodle::sequence
