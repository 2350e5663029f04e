#include "search/strategies/descent.hpp"

namespace noodle {
namespace {

// Options: `thorough`; `counted`, whether each improvement is an iteration.
class Descent final : public Strategy {
 public:
  Descent(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood),
        descender_(search, neighbourhood, member.option("thorough", 1), true),
        counted_(member.option("counted", 1)) {}

  void enter(bool moved) override {
    neighbourhood_.enter();
    if (moved) descender_.wake_all();
  }

  bool step() override {
    if (counted_ && !search_.budget.has_iterations()) return false;
    if (!descender_.find_better()) return false;
    if (counted_) search_.budget.count_iteration();
    descender_.accept();
    return true;
  }

 private:
  Descender descender_;
  bool counted_;
};

const bool defined = define_strategy<Descent>("descent");

}  // namespace
}  // namespace noodle
