// Shares effort among arms by what each has lately gained for it. Every arm is sure of some.
#pragma once

#include <cmath>

#include "common/integers.hpp"

namespace noodle {

class Bandit {
 public:
  // The best arm gets up to 1 + `bonus` times its share. An arm's record fades by `memory` at each of its
  // turns.
  // Where none gains at as many as `least_worth` of its turns, all go back towards their shares.
  Bandit(double bonus, double memory, double least_worth)
      : bonus_(bonus), memory_(memory), least_worth_(least_worth) {}

  // A `delay` counts as effort that it has had already.
  void add(double delay = 0) { arms_.push_back({delay}); }
  size_t size() const { return arms_.size(); }

  // The one that is furthest behind, of those whose `share(arm)` is above 0; or -1.
  template <class Share>
  int next(Share share) {
    int chosen = -1;
    for (int arm = 0; arm < int(arms_.size()); ++arm)
      if (share(arm) > 0 && (chosen < 0 || arms_[arm].due < arms_[chosen].due)) chosen = arm;
    if (chosen < 0) return -1;
    // One that has sat out has nothing to catch up on.
    now_ = arms_[chosen].due = std::max(now_, arms_[chosen].due);
    share_ = share(chosen);
    return chosen;
  }

  // For the arm that was last chosen. Gains shrink as a search goes on, so each counts against recent ones.
  void report(int arm, double effort, double gain) {
    Arm& own = arms_[arm];
    double reward = 0;
    if (gain > 0) {
      const double rate = std::log(gain / effort);
      usual_rate_ = usual_rate_ == HUGE_VAL ? rate : 0.6 * usual_rate_ + 0.4 * rate;
      reward = std::exp(std::clamp(0.5 * (rate - usual_rate_), -3.0, 1.0));
    }
    own.reward = memory_ * own.reward + reward * std::sqrt(effort);
    own.effort = memory_ * own.effort + std::sqrt(effort);
    charge(arm, effort);
  }
  // In place of a report, for an arm that gains in rare leaps: its worth stays until it is given another.
  void set_worth(int arm, double worth) { arms_[arm].reward = worth, arms_[arm].effort = 1; }
  void charge(int arm, double effort) {
    Arm& own = arms_[arm];
    double most = least_worth_;
    for (const Arm& each : arms_) most = std::max(most, each.worth());
    own.due += effort / (share_ * (1 + bonus_ * own.worth() / most));
  }

 private:
  struct Arm {
    double due = 0, reward = 0, effort = 0;
    double worth() const { return reward > 0 ? reward / effort : 0; }
  };

  const double bonus_, memory_, least_worth_;
  std::vector<Arm> arms_;
  double now_ = 0, share_ = 1, usual_rate_ = HUGE_VAL;
};

}  // namespace noodle
