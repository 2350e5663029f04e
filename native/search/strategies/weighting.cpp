// Local search with a weight for each constraint (Morris, 1993). A step aims at one violated constraint. If
// neither it nor a chain from it lowers the weighted violation, the constraint's weight grows. The objective
// is one more constraint: to be better than the best so far.
#include <cmath>

#include "search/mender.hpp"
#include "search/strategy.hpp"

namespace noodle {
namespace {

// Of the first steps: those that an operator makes, and those that take one variable to its best value.
constexpr double kOperatorShare = 0.2, kJumpShare = 0.2;
constexpr int kTries = 4, kTriesInChain = 2;
constexpr Int kFirstPatience = 20'000'000;  // the effort without a new best before a restart

// Option: `bars_terms`, to make a constraint of each term of a bottleneck objective instead.
class Weighting final : public Strategy {
 public:
  Weighting(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood),
        bar_(member.option("bars_terms") ? std::make_unique<TermBar>(search) : nullptr),
        mender_(search, bar_.get()),
        account_(search.ledger.open({member.component, ""})),
        first_weights_(mender_.weights),
        kept_(mender_.is_kept) {
    vary();
  }

  bool follows_violated_bests() const override { return false; }

  void enter(bool) override {
    search_.mode.relaxed = true;
    search_.mode.ceiling.reset();
    neighbourhood_.enter();
    has_operators_ = !std::exchange(neighbourhood_.barren, false);
  }

  bool step() override {
    if (!search_.next_iteration_by_effort()) return false;
    if (best_seen_ != search_.best_version()) note_best();
    const Int began = search_.effort();
    search_.state.undo();
    search_.work_on(account_);
    const auto& violated = search_.state.evaluate().violated();
    if (bar_ && violated.empty() && bar_->over().empty()) bar_->lower();
    const size_t targets =
        violated.size() + (bar_ ? bar_->over().size() : search_.current().objective > mender_.goal);
    if (targets == 0) return false;
    const size_t drawn = search_.random.below(targets);
    const int32_t target = drawn < violated.size() ? violated[drawn]
                           : bar_ ? mender_.target_of_term(bar_->over()[drawn - violated.size()])
                                  : mender_.objective();
    if (!improve(target)) bump(target);
    search_.charge(100);
    if ((own_effort_ += search_.effort() - began) > patience_) restart();
    return true;
  }

 private:
  bool improve(int32_t target) {
    double rise = HUGE_VAL;
    const bool by_operator = has_operators_ && search_.random.unit() < kOperatorShare;
    if (by_operator) {
      if (!neighbourhood_.sample()) return true;
      rise = mender_.rise();
    } else if (search_.random.unit() < kJumpShare) {
      rise = mender_.jump(target);
    } else {
      rise = mender_.step(target, kTries);
    }
    if (rise == HUGE_VAL) return false;
    const bool is_level = rise == 0 && search_.random.unit() < 0.5;
    if (rise >= 0 && !is_level && depth_ > 0) rise = mender_.chain(-1e-9 * increment_, depth_, kTriesInChain);
    const bool gains = rise < -1e-9 * increment_;
    if (gains || rise == 0) {
      mender_.accepting();
      search_.judge(search_.evaluate());
      search_.ledger.note_fall(search_.ledger.current(), gains);
      search_.accept();
    }
    return gains || by_operator;
  }

  // Later increments are larger, which is how old weights decay.
  void bump(int32_t target) {
    auto& weights = mender_.weights;
    if (target == mender_.objective())
      weights[target] += increment_ / objective_unit_;
    else
      weights[target] += increment_ + weights[target] * 0.02;
    increment_ *= growth_;
    if (increment_ < 1e60 && weights[target] < 1e80) return;
    for (double& weight : weights) weight = weight > 0 ? std::max(weight / 1e60, 1e-30) : 0;
    increment_ = std::max(increment_ / 1e60, 1e-20);
  }

  void note_best() {
    best_seen_ = search_.best_version();
    own_effort_ = 0;
    if (search_.best_score().violation() > 0 || !search_.has_objective()) return;
    if (bar_) return bar_->lower();
    if (mender_.goal == kLargest) measure_objective();
    mender_.goal = search_.best_score().objective - 1;
  }

  // The median change that a step brings.
  void measure_objective() {
    std::vector<double> changes;
    for (int tries = 0; tries < 30; ++tries) {
      search_.state.undo();
      mender_.step(mender_.objective(), 1);
      if (const Int change = search_.evaluate().objective - search_.current().objective)
        changes.push_back(std::abs(double(change)));
    }
    std::ranges::sort(changes);
    if (!changes.empty()) objective_unit_ = changes[changes.size() / 2];
    mender_.weights.back() = increment_ / objective_unit_;
  }

  // No one setting suits every model, so each restart draws another.
  void vary() {
    const auto draw = [&](auto choices) {
      return choices[restarts_ == 0 ? 0 : search_.random.below(choices.size())];
    };
    mender_.power = draw(std::array{0.5, 0.1, 1.0});
    depth_ = draw(std::array{12, 4, 24, 0});
    growth_ = 1 + draw(std::array{1e-3, 3e-3, 1e-4});
    mender_.is_kept = kept_;
    if (!draw(std::array{true, false})) std::ranges::fill(mender_.is_kept, 0);
  }

  void restart() {
    ++restarts_;
    own_effort_ = 0;
    patience_ += patience_ / 4;
    vary();
    mender_.weights = first_weights_;
    increment_ = 1;
    mender_.weights.back() = 1 / objective_unit_;
    if (search_.best_score().violation() > 0) return;
    search_.move_to(search_.copy_best());
    if (bar_) bar_->lower();
  }

  const std::unique_ptr<TermBar> bar_;
  Mender mender_;
  const int account_;
  const std::vector<double> first_weights_;
  const std::vector<char> kept_;
  bool has_operators_ = false;
  int depth_ = 0;
  double increment_ = 1, growth_ = 1, objective_unit_ = 1;
  Int best_seen_ = -1, own_effort_ = 0, patience_ = kFirstPatience, restarts_ = 0;
};

const bool defined = define_strategy<Weighting>("weighting");

}  // namespace
}  // namespace noodle
