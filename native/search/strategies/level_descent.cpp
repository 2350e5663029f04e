// Takes each random move that is no worse. That suits large moves, which are few and each far-reaching.
#include "search/strategy.hpp"

namespace noodle {
namespace {

class LevelDescent final : public Strategy {
 public:
  LevelDescent(SearchState& search, Neighbourhood& neighbourhood, const Member&)
      : Strategy(search, neighbourhood) {}

  void enter(bool) override {
    search_.mode.ceiling.reset();
    neighbourhood_.enter();
  }

  bool step() override {
    if (!search_.next_iteration_by_effort()) return false;
    if (neighbourhood_.sample() && neighbourhood_.judge() != kRefused &&
        search_.pending().standing() <= search_.current().standing())
      neighbourhood_.accept();
    return true;
  }
};

const bool defined = define_strategy<LevelDescent>("level-descent");

}  // namespace
}  // namespace noodle
