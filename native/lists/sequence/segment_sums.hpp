// Sums of weights over a segment, in time that does not grow with the segment's length.
#pragma once

#include "lists/sequence/sequence.hpp"

namespace noodle::sequence {

// Keeps prefix sums of the concrete sequence, which serve whatever is stacked on it. They cost
// O(n), so they are built only once walking segments has cost as much: a search that soon takes a
// short move never pays for them. One object must always be given the same weights.
class SegmentSums {
 public:
  // The sum of weight(value) over first..last.
  template <class Weight>
  int64_t of_values(const Sequence& sequence, Index first, Index last, Weight weight) {
    int64_t total = 0;
    for_each_stretch(sequence, first, last, [&](const Sequence::Stretch& stretch, Index low, Index high) {
      const Index a = stretch.piece(low), b = stretch.piece(high);
      total += weight(sequence[stretch.piece.step > 0 ? low : high]);
      total += between(sequence.concrete(), std::min(a, b), std::max(a, b),
                       [&](Value, Value value) { return weight(value); });
    });
    return total;
  }

  // The sum of weight(a, b) over neighbours a, b within first..last, where weight(b, a) is its negative.
  template <class Weight>
  int64_t of_arcs(const Sequence& sequence, Index first, Index last, Weight weight) {
    int64_t total = 0;
    for_each_stretch(sequence, first, last, [&](const Sequence::Stretch& stretch, Index low, Index high) {
      const Index a = stretch.piece(low), b = stretch.piece(high);
      if (low > first) total += weight(sequence[low - 1], sequence[low]);
      total += stretch.piece.step * between(sequence.concrete(), std::min(a, b), std::max(a, b), weight);
    });
    return total;
  }

 private:
  template <class Visit>
  static void for_each_stretch(const Sequence& sequence, Index first, Index last, Visit visit) {
    while (first <= last) {
      const Sequence::Stretch stretch = sequence.stretch_at(first);
      visit(stretch, first, std::min(last, stretch.piece.end() - 1));
      first = stretch.piece.end();
    }
  }

  // The sum of weight(a, b) over neighbours a, b within low..high.
  template <class Weight>
  int64_t between(const Concrete& concrete, Index low, Index high, Weight weight) {
    if (low == high) return 0;
    if (serial_ != concrete.serial()) {
      serial_ = concrete.serial();
      walked_ = 0;
      prefix_.clear();
    }
    if (prefix_.empty() && (walked_ += high - low) < concrete.size()) {
      int64_t total = 0;
      walk(concrete, low, high, [&](Value a, Value b) { total += weight(a, b); });
      return total;
    }
    if (prefix_.empty()) {
      prefix_.reserve(concrete.size());
      prefix_.push_back(0);
      walk(concrete, 0, concrete.size() - 1,
           [&](Value a, Value b) { prefix_.push_back(prefix_.back() + weight(a, b)); });
    }
    return prefix_[high] - prefix_[low];
  }

  template <class Visit>
  static void walk(const Concrete& concrete, Index low, Index high, Visit visit) {
    const Piece* piece = &concrete.map().piece_at(low);
    Value previous = concrete[low];
    for (Index position = low + 1; position <= high; ++position) {
      if (position == piece->end()) ++piece;
      const Value value = concrete.in_slot((*piece)(position));
      visit(previous, value);
      previous = value;
    }
  }

  uint64_t serial_ = 0;
  Index walked_ = 0;
  std::vector<int64_t> prefix_;
};

}  // namespace noodle::sequence
