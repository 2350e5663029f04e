// What ends a search.
#pragma once

#include <chrono>
#include <functional>

#include "common/integers.hpp"

namespace noodle {

class Budget {
 public:
  struct Limits {
    double seconds = std::numeric_limits<double>::infinity();
    Int effort = kUnlimited, iterations = kUnlimited;
    // Told the best objective and violation so far, ten times a second. True stops the search.
    std::function<bool(Int, Int)> watch;
  };

  explicit Budget(Limits given) : limits(std::move(given)) {}

  // Iterations play no part, so that the last one is finished. It looks at the clock only when some
  // effort has passed, as that costs more than a small move.
  bool spent(Int effort, Int objective, Int violation) {
    effort_ = effort;
    if (effort < next_look_ || stopped_) return stopped_ || effort >= limits.effort;
    next_look_ = effort + 5000;
    looked_at_ = seconds();
    if (limits.watch && looked_at_ >= next_watch_) {
      next_watch_ = looked_at_ + 0.1;
      stopped_ = limits.watch(objective, violation);
    }
    return stopped_ |= looked_at_ >= limits.seconds || effort >= limits.effort;
  }
  bool count_iteration() { return has_iterations() && ++iterations_; }
  bool count_iterations(Int count) {
    return (iterations_ = std::min(limits.iterations, iterations_ + count)) < limits.iterations;
  }
  // Whether some limit other than the clock is meant to end it.
  bool is_repeatable() const { return limits.effort != kUnlimited || limits.iterations != kUnlimited; }
  bool has_iterations() const { return iterations_ < limits.iterations; }
  void stop() { stopped_ = true; }

  // From 0 to 1. A repeatable limit, where there is one, sets the pace. The clock then counts only when
  // it is well ahead, so that a generous time limit changes nothing.
  double progress() const {
    const double by_clock = looked_at_ / limits.seconds;
    if (!is_repeatable()) return by_clock;
    return std::max({2 * by_clock - 1, pace_, double(effort_) / double(std::max<Int>(1, limits.effort)),
                     double(iterations_) / double(std::max<Int>(1, limits.iterations))});
  }
  // For a search that will end when another does, which has come this far.
  void keep_pace_with(double progress) { pace_ = progress; }

  double last_look() const { return looked_at_; }
  Int iterations() const { return iterations_; }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }

  const Limits limits;

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point began_ = Clock::now();
  Int effort_ = 0, next_look_ = 0, iterations_ = 0;
  double looked_at_ = 0, next_watch_ = 0.1, pace_ = 0;
  bool stopped_ = false;
};

}  // namespace noodle
