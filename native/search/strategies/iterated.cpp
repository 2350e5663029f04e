// Iterated local search (Lourenço, Martin and Stützle, 2003). Kicks grow while nothing improves.
#include "search/strategies/descent.hpp"

namespace noodle {
namespace {

class Iterated final : public Strategy {
 public:
  Iterated(SearchState& search, Neighbourhood& neighbourhood, const Member&)
      : Strategy(search, neighbourhood),
        descender_(search, neighbourhood, false, false),
        anchor_(search.state) {}

  void enter(bool moved) override {
    neighbourhood_.enter();
    if (moved) descender_.wake_all(), settled_ = false;
    anchor_.take();
  }

  bool step() override {
    if (!settled_) {
      settled_ = !descender_.find_better();
      if (!settled_) descender_.accept();
      search_.state.undo();
      anchor_.take();
      return true;
    }
    if (!search_.next_iteration()) return false;
    search_.adapt_weight(search_.feasible(), 0.2);
    const double before = search_.cost();
    kick();
    while (descender_.find_better()) descender_.accept();
    search_.state.undo();
    idle_ = search_.cost() < before ? 0 : idle_ + 1;
    if (search_.cost() <= before || idle_ % (4 * variables_) == 0)
      anchor_.take();
    else
      search_.move_to(anchor_);
    return true;
  }

 private:
  void kick() {
    Int kicks = 2 + Int(search_.random.below(std::min(2 + idle_ / variables_, 2 + variables_ / 4)));
    for (int tries = 0; kicks > 0 && tries < 1000 && !search_.finished(); ++tries)
      if (neighbourhood_.propose() != kRefused) descender_.accept(), --kicks;
  }

  const Int variables_ = std::max(1, search_.network.decisions);
  Descender descender_;
  Snapshot anchor_;
  Int idle_ = 0;
  bool settled_ = false;
};

const bool defined = define_strategy<Iterated>("iterated");

}  // namespace
}  // namespace noodle
