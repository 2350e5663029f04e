// Narrows the range of each node to what the constraints leave, both from inputs to results and back.
#pragma once

#include <deque>

#include "model/readers.hpp"

namespace noodle {

class Propagator {
 public:
  // The nodes of `constraints` must be 0. Only what they read is narrowed.
  Propagator(const Network& of, std::span<const int32_t> constraints, const Holes& holes);

  Range operator[](int32_t node) const { return ranges_[node]; }
  const std::vector<Range>& ranges() const { return ranges_; }
  void restrict(int32_t node, Range to) {
    if (!to.covers(ranges_[node])) change(node, overlap(ranges_[node], to), true);
  }
  // Only a value at either end of a range can go.
  void exclude(int32_t node, Int value) {
    if (ranges_[node].low == value) restrict(node, at_least(value + 1));
    if (ranges_[node].high == value) restrict(node, at_most(value - 1));
  }
  bool has_failed() const { return failed_; }
  void fail() { failed_ = true; }

  // False if some range has become empty. It leaves the rest undone once `work` passes the limit.
  bool run(Int work_limit);
  size_t checkpoint() const { return trail_.size(); }
  void rollback(size_t to);
  // The nodes that have been narrowed since a checkpoint, some perhaps twice.
  std::span<const std::pair<int32_t, Range>> since(size_t from) const {
    return std::span(trail_).subspan(from);
  }

  const Network& network;
  Int work = 0;
  int32_t failed_at = -1;  // the node that was being revised

 private:
  void change(int32_t node, Range range, bool from_above);
  void wake(int32_t node);
  void revise(int32_t id);

  const Holes& holes_;
  const Readers readers_;
  std::vector<Range> ranges_;
  std::vector<std::pair<int32_t, Range>> trail_;
  enum Status : char { Asleep, Awake, Unused };
  std::vector<Status> status_;
  std::deque<int32_t> cheap_, dear_;
  bool failed_ = false;
};

}  // namespace noodle
