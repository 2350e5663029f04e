// A little backtracking on all the constraints, which settles small or tight models at once.
#include "search/start/backtracker.hpp"
#include "search/strategy.hpp"

namespace noodle {
namespace {

// It tries without looking ahead, then with, and then first fit, which gives each variable its least value.
// It uses no neighbourhood. Option: `effort`, of each try.
class Backtracking final : public Strategy {
 public:
  Backtracking(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood), effort_(Int(member.option("effort"))) {}

  void enter(bool) override {}

  bool step() override {
    const bool is_low = search_.min_max && !search_.min_max->variables.empty();
    const Backtracker::Style styles[] = {{false, is_low}, {true, is_low}, {false, true}};
    while (tries_ < 3 - is_low && search_.best_score().violation() > 0 && !search_.finished())
      attempt(styles[tries_++]);
    return false;
  }

 private:
  void attempt(Backtracker::Style style) {
    std::vector<int> types;
    for (int type = 0; type < int(search_.task.roles.size()); ++type)
      if (search_.task.roles[type] != Role::Ignored) types.push_back(type);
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
