// Late acceptance (Burke and Bykov, 2017). Each time that it settles, it starts again from a few
// random moves with a longer memory.
#include "search/strategy.hpp"

namespace noodle {
namespace {

class LateAcceptance final : public Strategy {
 public:
  LateAcceptance(SearchState& search, Neighbourhood& neighbourhood, const Member&)
      : Strategy(search, neighbourhood) {}

  void enter(bool moved) override {
    neighbourhood_.enter();
    if (moved) remember(std::max(kFirstLength, history_.size()));
  }

  bool step() override {
    if (double(idle_++) >= 2 * neighbourhood_.breadth() + 20.0 * double(history_.size())) restart();
    if (!search_.next_iteration()) return false;
    const double cost = neighbourhood_.propose();
    double& past = history_[steps_++ % history_.size()];
    if (cost <= search_.cost() || cost < past) {
      if (cost < search_.cost()) idle_ = 0;
      neighbourhood_.accept();
    }
    past = std::min(past, search_.cost());
    return true;
  }

 private:
  static constexpr size_t kFirstLength = 8, kLongest = 1 << 22;

  void remember(size_t length) {
    history_.assign(length, search_.cost());
    idle_ = 0;
  }

  void restart() {
    search_.adapt_weight(search_.feasible(), 3);
    for (Int kicks = 0; kicks < 2 + search_.network.decisions / 2 && !search_.finished(); ++kicks)
      if (neighbourhood_.propose() != kRefused) neighbourhood_.accept();
    remember(std::min(3 * history_.size(), kLongest));
  }

  std::vector<double> history_;
  size_t steps_ = 0, idle_ = 0;
};

const bool defined = define_strategy<LateAcceptance>("late-acceptance");

}  // namespace
}  // namespace noodle
