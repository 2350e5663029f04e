// The order in which a search places the cuts of a pattern, worked out once.
//
// Cut i lies just before segment i. End 2i is the city before that cut, and end 2i + 1 the city after.
// A plan follows cut edges and new edges in turn from one end, so that the gain so far can prune.
#pragma once

#include <array>
#include <optional>

#include "operators/lifting/pattern.hpp"

namespace noodle::tours {

// The new edges of a pattern.
struct Joins {
  explicit Joins(const Pattern& pattern) : pattern(pattern) {
    const int cuts = pattern.cuts();
    const auto end_of = [&](int segment, bool last) {
      return last != pattern.segments[segment].reversed ? 2 * ((segment + 1) % cuts) : 2 * segment + 1;
    };
    for (int i = 0; i < cuts; ++i) {
      const int from = end_of(pattern.order[i], true), to = end_of(pattern.order[(i + 1) % cuts], false);
      partner[from] = to;
      partner[to] = from;
      leaves[from] = true;
    }
  }

  Pattern pattern;
  std::array<int, 2 * kMostCuts> partner{};
  std::array<bool, 2 * kMostCuts> leaves{};  // whether the new arc starts at this end
};

struct Step {
  enum class Kind {
    Placed,  // an earlier step placed the cut
    Tied,    // a few cities from a placed cut, as a short segment lies between
    Near,    // at a candidate of the city that the new edge comes from
    Loose,   // nothing leads here, so try beside the placed cuts
  };
  // The nearest placed cut on one side, and how many cities may lie between.
  struct Gap {
    int cut = 0, shortest = 0, longest = 0;
    bool admits(int length) const { return shortest <= length && length <= longest; }
  };

  Kind kind;
  int from;  // the end whose new edge leads here, or -1 where a new cycle of edges starts
  int end;
  bool closes;  // the new edge returns to where its cycle started
  Gap behind, ahead;
};

struct Plan {
  static constexpr int kLongestTie = 8;

  Plan(const Joins& joins, int anchor) : joins(joins), anchor(anchor) {
    const int cuts = joins.pattern.cuts();
    std::array<bool, kMostCuts> placed{};
    placed[anchor / 2] = true;
    const auto step_to = [&](int from, int end) {
      Step step{Step::Kind::Placed, from, end, false, gap(placed, end / 2, -1), gap(placed, end / 2, 1)};
      if (placed[end / 2]) return step;
      const bool tied = std::min(step.behind.longest, step.ahead.longest) <= kLongestTie;
      step.kind = tied ? Step::Kind::Tied : from >= 0 ? Step::Kind::Near : Step::Kind::Loose;
      return step;
    };
    for (int start = anchor; start >= 0;) {
      for (int from = start; steps.empty() || !steps.back().closes; from = steps.back().end ^ 1) {
        steps.push_back(step_to(from, joins.partner[from]));
        steps.back().closes = steps.back().end == (start ^ 1);
        placed[steps.back().end / 2] = true;
      }
      std::optional<Step> opening;
      for (int cut = 0; cut < cuts; ++cut)
        if (!placed[cut] && (!opening || opening->kind == Step::Kind::Loose)) opening = step_to(-1, 2 * cut);
      start = opening ? opening->end ^ 1 : -1;
      if (!opening) break;
      steps.push_back(*opening);
      placed[start / 2] = true;
    }
  }

  Joins joins;
  int anchor;
  std::vector<Step> steps;

 private:
  Step::Gap gap(const std::array<bool, kMostCuts>& placed, int cut, int direction) const {
    const int cuts = joins.pattern.cuts();
    Step::Gap gap{cut};
    do {
      const int beyond = (gap.cut + direction + cuts) % cuts;
      const Segment& segment = joins.pattern.segments[direction > 0 ? gap.cut : beyond];
      gap = {beyond, gap.shortest + segment.shortest, gap.longest + segment.longest};
    } while (!placed[gap.cut]);
    return gap;
  }
};

// Whether the pattern looks the same from segment `shift`, so that plans from there would repeat others.
inline bool repeats_after(const Joins& joins, int shift) {
  const int cuts = joins.pattern.cuts();
  for (int end = 0; end < 2 * cuts; ++end) {
    const int image = (end + 2 * shift) % (2 * cuts);
    const Segment &a = joins.pattern.segments[end / 2], &b = joins.pattern.segments[image / 2];
    if (a.shortest != b.shortest || a.longest != b.longest || joins.leaves[end] != joins.leaves[image] ||
        (joins.partner[end] + 2 * shift) % (2 * cuts) != joins.partner[image])
      return false;
  }
  return true;
}

inline std::vector<Plan> plans_for(const Patterns& patterns) {
  std::vector<Plan> plans;
  for (const Pattern& pattern : patterns) {
    const Joins joins(pattern);
    int period = 1;
    while (!repeats_after(joins, period)) ++period;
    for (int anchor = 0; anchor < 2 * period; ++anchor) plans.emplace_back(joins, anchor);
  }
  return plans;
}

}  // namespace noodle::tours
