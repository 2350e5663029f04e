// CP-SAT on the whole model, for a first solution, a better one, or a proof. It cannot be paused, so it runs
// afresh each time, for longer, and with other settings.
#include <numeric>

#include "search/cp_sat.hpp"
#include "search/strategy.hpp"

namespace noodle {
namespace {

// The first run's share of the budget, with a solution and without, and how the runs grow.
constexpr double kFirstShare = 0.04, kGrowth = 2.5, kFirstSeekingShare = 0.1, kSeekingGrowth = 4;
// A first solution is left to the other members, after this much of the time that it took.
constexpr double kTail = 0.5;
constexpr Int kLeastEffort = 2'000'000, kEffortPerByte = 50, kAlwaysBytes = 200'000;
constexpr Int kLongestPlan = 4'000'000'000;  // a longer budget gets more runs, not longer first ones

// It uses no neighbourhood. Options: `bytes`, the largest model worth writing; `alone`, one run that takes
// the whole budget: 1 for CP-SAT's single worker, and 2 for its portfolio interleaved.
class WholeModel final : public Strategy {
 public:
  WholeModel(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood),
        most_bytes_(size_t(member.option("bytes"))),
        alone_(int(member.option("alone"))),
        all_(search.network.decisions),
        whole_effort_(std::min(search.effort_left(), kLongestPlan)) {
    std::iota(all_.begin(), all_.end(), 0);
    // No clock would cut its presolve short, so that has to fit the budget.
    if (search.budget.is_repeatable() && !alone_)
      most_bytes_ =
          std::min(most_bytes_, size_t(std::max(kAlwaysBytes, search.effort_left() / kEffortPerByte)));
  }

  void enter(bool) override {
    search_.mode.relaxed = true;
    search_.mode.ceiling.reset();
  }

  bool step() override {
    const bool has_solution = search_.best_score().violation() == 0;
    const Int effort = next_effort(has_solution);
    if (is_unusable_ || (effort < kLeastEffort && !alone_) || !search_.next_iteration_by_effort())
      return false;
    if (!solver_) solver_.emplace(search_);
    search_.state.undo();
    const Int best = search_.best_score().objective;
    const CpSat::Verdict verdict =
        solver_->solve({.freed = all_,
                        .optimise = search_.has_objective(),
                        .at_most = has_solution && !alone_ ? best - 1 : kLargest,
                        .hint = has_solution && !alone_,
                        .most_bytes = most_bytes_},
                       parameters(has_solution), effort, has_solution || alone_ ? 0 : kTail);
    search_.next_iteration_by_effort();
    is_unusable_ = verdict == CpSat::Verdict::Unusable || alone_;
    if (verdict == CpSat::Verdict::Infeasible) has_solution ? search_.note_bound(best) : search_.rule_out();
    if (verdict != CpSat::Verdict::Found && verdict != CpSat::Verdict::Optimal) return !is_unusable_;
    const Score score = search_.evaluate();
    is_unusable_ |= score.violation() > 0;
    if (score.standing() < search_.current().standing()) search_.judge(score), search_.accept();
    // If a constraint was left out, an optimum that satisfies it anyway is still one.
    if (verdict == CpSat::Verdict::Optimal && score.violation() == 0) search_.note_bound(score.objective);
    return !is_unusable_;
  }

 private:
  Int next_effort(bool has_solution) {
    const Int left = search_.effort_left();
    if (alone_) return left;
    const double share = has_solution ? kFirstShare * std::pow(kGrowth, runs_with_solution_++)
                                      : kFirstSeekingShare * std::pow(kSeekingGrowth, runs_seeking_++);
    return Int(std::min(double(left), std::max(double(kLeastEffort), share * double(whole_effort_))));
  }

  std::string parameters(bool has_solution) const {
    if (alone_) return alone_ == 2 ? "interleave_search:true" : "";
    const int run = has_solution ? runs_with_solution_ : runs_seeking_;
    return run % 2 == 1 ? "linearization_level:0 search_branching:PORTFOLIO_WITH_QUICK_RESTART_SEARCH" : "";
  }

  size_t most_bytes_;
  const int alone_;
  std::vector<int32_t> all_;
  const Int whole_effort_;
  std::optional<CpSat> solver_;
  int runs_with_solution_ = 0, runs_seeking_ = 0;
  bool is_unusable_ = false;
};

const bool defined = define_strategy<WholeModel>("whole-model");

}  // namespace
}  // namespace noodle
