// Annealing over compound moves, each of which ends near a local optimum. There are too few of those to
// steer the temperature by, so it follows the neighbourhood's unit of cost. Violation never rises.
#include <cmath>

#include "search/strategy.hpp"

namespace noodle {
namespace {

// Options: `hot` and `cold`, the first and last temperature in units, which falls in a line if `cold` is 0;
// `greedy`, the iterations for each element before any uphill move; `patience`, those without a change
// before any move is taken.
class CompoundAnnealing final : public Strategy {
 public:
  CompoundAnnealing(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood),
        hot_(member.option("hot")),
        cold_(member.option("cold")),
        greedy_(member.option("greedy")),
        patience_(member.option("patience", HUGE_VAL)) {}

  void enter(bool) override {
    neighbourhood_.enter();
    unit_ = neighbourhood_.unit_cost();
  }

  bool step() override {
    if (!search_.next_iteration() || !neighbourhood_.sample()) return false;
    ++iterations_;
    const auto [violation, objective] = search_.current().standing();
    const double rise = -temperature() * std::log(1 - search_.random.unit());
    const Standing limit{violation, objective + Int(std::min(rise, double(kLargest)))};
    if (neighbourhood_.estimate() > limit || neighbourhood_.judge() == kRefused) return true;
    const Standing after = search_.pending().standing();
    if (after > limit) return true;
    if (after != Standing{violation, objective}) changed_in_ = iterations_;
    neighbourhood_.accept();
    return true;
  }

 private:
  double temperature() const {
    const double elements = neighbourhood_.breadth(), progress = std::min(1.0, search_.budget.progress());
    if (iterations_ - changed_in_ > patience_ * elements) return double(kLargest);
    if (iterations_ <= greedy_ * elements) return 0;
    return unit_ * hot_ * (cold_ > 0 ? std::pow(cold_ / hot_, progress) : 1 - progress);
  }

  const double hot_, cold_, greedy_, patience_;
  double unit_ = 1, iterations_ = 0, changed_in_ = 0;
};

const bool defined = define_strategy<CompoundAnnealing>("compound-annealing");

}  // namespace
}  // namespace noodle
