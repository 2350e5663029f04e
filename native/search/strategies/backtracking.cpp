// A little backtracking on all the constraints, which settles small or tight models at once.
#include "search/start/backtracker.hpp"
#include "search/strategy.hpp"

namespace noodle {
namespace {

// It tries once without looking ahead and once with, and uses no neighbourhood. Option: `effort`, of each
// try.
class Backtracking final : public Strategy {
 public:
  Backtracking(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood), effort_(Int(member.option("effort"))) {}

  void enter(bool) override {}

  bool step() override {
    while (tries_ < 2 && search_.best_score().violation() > 0 && !search_.finished()) attempt(tries_++ == 1);
    return false;
  }

 private:
  void attempt(bool look_ahead) {
    std::vector<int> types;
    for (int type = 0; type < int(search_.task.roles.size()); ++type)
      if (search_.task.roles[type] != Role::Ignored) types.push_back(type);
    const Backtracker::Style style{look_ahead, search_.min_max && !search_.min_max->variables.empty()};
    Backtracker backtracker(search_.state.instance.original.network, types, style, search_.random.next());
    const Backtracker::Result result = backtracker.run(1, kUnlimited, limits());
    search_.charge(10 * result.effort);
    if (!result.found.empty())
      search_.move_to(result.found[0]);
    else if (result.complete)
      search_.rule_out();
  }

  Budget::Limits limits() const {
    const Budget::Limits& whole = search_.budget.limits;
    const auto watch = [this, &whole](Int, Int) {
      return whole.watch && whole.watch(0, search_.best_score().violation());
    };
    return {whole.seconds - search_.budget.seconds(),
            std::min(effort_, (whole.effort - search_.effort()) / 4), kUnlimited, watch};
  }

  const Int effort_;
  int tries_ = 0;
};

const bool defined = define_strategy<Backtracking>("backtracking");

}  // namespace
}  // namespace noodle
