// The moves of some operators, each followed by a chain that mends what it broke. So a search can go from
// solution to solution where no one operator keeps all the constraints.
#include "search/neighbourhoods/operators.hpp"

namespace noodle {
namespace {

constexpr int kDepth = 8, kTries = 3;

class Mended final : public Operators {
 public:
  Mended(SearchState& search, const Member& member)
      : Operators(search, member),
        account_(search.ledger.open({member.component, ""})),
        aims_(member.option("aims")) {}

  bool sample() override {
    // The objective only parts steps that mend alike.
    mender().goal = -kLargest;
    mender().weights.back() = 0.01 / search_.typical_change();
    if (search_.random.unit() < aims_ ? !aim() : !Operators::sample()) return false;
    mender().chain(-HUGE_VAL, kDepth, kTries);
    return true;
  }

 private:
  bool aim() {
    state_.undo();
    search_.work_on(account_);
    const auto& violated = state_.evaluate().violated();
    return mender().step(
               violated.empty() ? mender().objective() : violated[search_.random.below(violated.size())], 1) <
           HUGE_VAL;
  }

  const int account_;
  const double
      aims_;  // the share of first steps that aim at the objective or a violation, and are no operator's
};

const bool defined = define_neighbourhood<Mended>("mended");

}  // namespace
}  // namespace noodle
