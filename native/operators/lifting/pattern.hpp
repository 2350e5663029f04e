// What a lifted operator does: it cuts the tour into segments and rejoins them.
#pragma once

#include <algorithm>
#include <climits>
#include <stdexcept>
#include <vector>

namespace noodle::tours {

constexpr int kMostCuts = 6;
constexpr int kAnyLength = INT_MAX / (2 * kMostCuts);

struct Segment {
  int shortest, longest;
  bool reversed;
  bool admits(int length) const { return shortest <= length && length <= longest; }
  bool is_free() const { return longest >= kAnyLength; }
};

struct Pattern {
  std::vector<Segment> segments;  // as the tour meets them
  std::vector<int> order;         // as the new tour meets them, from segment 0

  int cuts() const { return int(segments.size()); }

  void validate() const {
    bool valid = cuts() >= 2 && cuts() <= kMostCuts && order.size() == segments.size() && order[0] == 0 &&
                 std::ranges::any_of(segments, &Segment::is_free);
    for (int i = 0; valid && i < cuts(); ++i)
      valid = std::ranges::count(order, i) == 1 && segments[i].shortest >= 1 &&
              segments[i].admits(segments[i].shortest);
    if (!valid) throw std::invalid_argument("not a pattern of cuts");
  }

  bool fits(int size) const {
    for (const Segment& segment : segments) size -= segment.shortest;
    return size >= 0;
  }
};

using Patterns = std::vector<Pattern>;

// Whether every 2-opt move is among the patterns, up to the direction of the tour.
inline bool reverses_any_path(const Patterns& patterns, int size) {
  for (int length = 2; 2 * length <= size; ++length) {
    const auto covers = [&](const Pattern& pattern) {
      const Segment &a = pattern.segments[0], &b = pattern.segments[1];
      return pattern.cuts() == 2 && a.reversed != b.reversed &&
             ((a.admits(length) && b.admits(size - length)) || (b.admits(length) && a.admits(size - length)));
    };
    if (std::ranges::none_of(patterns, covers)) return false;
  }
  return true;
}

// Whether one pattern can take any city to any place.
inline bool moves_any_city(const Patterns& patterns, bool symmetric) {
  for (const Pattern& pattern : patterns) {
    if (pattern.cuts() != 3) continue;
    const bool turns_tour = pattern.order[1] == 1;
    if (turns_tour && !symmetric) continue;
    const auto stays = [&](int i) {
      const Segment& segment = pattern.segments[i % 3];
      return segment.shortest == 1 && segment.is_free() && segment.reversed == turns_tour;
    };
    for (int i = 0; i < 3; ++i)
      if (pattern.segments[i].admits(1) && stays(i + 1) && stays(i + 2)) return true;
  }
  return false;
}

}  // namespace noodle::tours
