// For an objective that is the greatest of some variables: bar the top value, and let tabu search repair
// what that breaks, again and again.
#include <cmath>

#include "search/strategies/tabu.hpp"

namespace noodle {
namespace {

class ObjectiveTightening final : public Tabu {
 public:
  ObjectiveTightening(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Tabu(search, neighbourhood, member) {
    if (!search.min_max || search.min_max->variables.empty())
      throw std::invalid_argument("the objective is not the greatest of some variables");
  }

  void enter(bool) override {
    search_.mode = {Mode::Objective::Ignored, true, ceiling_};
    if (goal() == ceiling_ && effort_left_ > 0) Tabu::enter(false);
  }

  bool step() override {
    if (!search_.next_iteration_by_effort()) return false;
    const Int before = search_.effort();
    if ((goal() != ceiling_ || effort_left_ <= 0) && !begin_attempt()) return false;
    // The new values may be a solution as they are.
    if (goal() == ceiling_) move();
    search_.charge(10);
    effort_left_ -= search_.effort() - before;
    return true;
  }

 private:
  static constexpr double kFirstEffort = 25e6;

  // Nothing while there is no solution to better.
  std::optional<Int> goal() const {
    const Score& best = search_.best_score();
    return best.violation() == 0 ? std::optional(best.objective - 1) : std::nullopt;
  }

  // Every other attempt at one goal starts afresh, since the best so far may be a dead end.
  bool begin_attempt() {
    failures_ = goal() == ceiling_ ? failures_ + 1 : 0;
    search_.mode.ceiling = ceiling_ = goal();
    effort_left_ = Int(std::min(kFirstEffort * std::pow(1.5, failures_), double(kUnlimited)));
    Values values = search_.copy_best();
    for (int32_t variable : search_.min_max->variables) {
      const Range domain =
          overlap(search_.network.bounds[variable], {-kLargest, ceiling_.value_or(kLargest)});
      if (domain.size() == 0) return effort_left_ = 0, false;
      if (failures_ % 2 == 1 || !domain.holds(values[variable]))
        values[variable] = domain.low + Int(search_.random.below(domain.size()));
      if (const Members* members = search_.network.members(variable))
        values[variable] = members->down_from(values[variable]);
    }
    search_.move_to(values);
    Tabu::enter(true);
    return true;
  }

  std::optional<Int> ceiling_;
  Int effort_left_ = 0;
  int failures_ = -1;
};

const bool defined = define_strategy<ObjectiveTightening>("objective-tightening");

}  // namespace
}  // namespace noodle
