// How much of some resources is left at each time, as tasks are placed one by one.
#pragma once

#include <bit>

#include "common/integers.hpp"

namespace noodle {

// One resource, as the times at which its use changes.
class Skyline {
 public:
  void clear() { steps_.assign(1, {-kLargest, 0}); }

  // The first time from `start` on with no more than `room` in use for the whole duration.
  Int first_fit(Int start, Int duration, Int room) const {
    for (size_t i = step_at(start); i < steps_.size() && steps_[i].first < start + duration; ++i)
      if (steps_[i].second > room) start = steps_[i + 1].first;
    return start;
  }
  void add(Int start, Int end, Int demand) {
    const size_t first = split(start), last = split(end);
    for (size_t i = first; i < last; ++i) steps_[i].second += demand;
    for (size_t i : {last, first})
      if (first < last && steps_[i].second == steps_[i - 1].second) steps_.erase(steps_.begin() + i);
  }

 private:
  size_t step_at(Int time) const {
    return std::ranges::upper_bound(steps_, time, {}, &std::pair<Int, Int>::first) - steps_.begin() - 1;
  }
  size_t split(Int time) {
    const size_t at = step_at(time);
    if (steps_[at].first == time) return at;
    steps_.insert(steps_.begin() + at + 1, {time, steps_[at].second});
    return at + 1;
  }

  std::vector<std::pair<Int, Int>> steps_;
};

// Several small resources over a short horizon, as one word for each unit of time. Each has a field, with a
// guard bit above it that a demand borrows only if it does not fit.
class PackedProfile {
 public:
  // False if the word is full.
  bool add_resource(Int limit) {
    const int width = std::bit_width(uint64_t(limit));
    if (limit < 0 || bits_ + width >= 64) return false;
    shifts_.push_back(bits_);
    empty_ |= uint64_t(limit) << bits_, guards_ |= uint64_t(1) << (bits_ + width);
    bits_ += width + 1;
    return true;
  }
  uint64_t packed(int32_t resource, Int demand) const { return uint64_t(demand) << shifts_[resource]; }

  void clear() { std::fill_n(left_.begin(), std::exchange(used_, 0), empty_ | guards_); }
  // Times must not be negative.
  Int place(Int start, Int duration, uint64_t demand) {
    if (const auto needed = size_t(std::max(start, used_) + duration + 1); needed > left_.size())
      left_.resize(2 * needed, empty_ | guards_);
    for (Int time = start + duration - 1, sure = start; time >= sure;)
      if (((left_[time] - demand) & guards_) == guards_)
        --time;
      else
        sure = start + duration, start = time + 1, time = start + duration - 1;
    for (Int time = start; time < start + duration; ++time) left_[time] -= demand;
    used_ = std::max(used_, start + duration);
    return start;
  }

 private:
  std::vector<int> shifts_;
  int bits_ = 0;
  uint64_t empty_ = 0, guards_ = 0;
  std::vector<uint64_t> left_;
  Int used_ = 0;
};

}  // namespace noodle
