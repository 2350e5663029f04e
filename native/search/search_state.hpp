// What all the members of a portfolio share: the current and the best configuration, the cost of a
// move, the budget and the ledger.
#pragma once

#include "model/min_max.hpp"
#include "operators/machine.hpp"
#include "search/task.hpp"

namespace noodle {

// The violation, and then the objective to minimise. Smaller is better.
using Standing = std::pair<Int, Int>;

struct Score {
  // For an objective that was not worked out, as the configuration is infeasible anyway.
  static constexpr Int kUnknown = kLargest;
  static constexpr Int kImpossible = kLargest + 1;  // as `kept`, for a move that gives no configuration

  Int kept = 0, penalised = 0, objective = 0, tie_break = 0;

  Int violation() const { return kept + penalised; }
  Standing standing() const { return {violation(), objective}; }
};

// How the member whose turn it is sees the model. What counts as the best does not depend on it.
struct Mode {
  enum class Objective {
    Minimised,
    Ignored,
    Constrained,  // as one more constraint: to be better than the best so far
  };
  Objective objective = Objective::Minimised;
  bool relaxed = false;        // moves may break the kept types
  std::optional<Int> ceiling;  // on the variables whose greatest value is the objective
};

class SearchState {
 public:
  static constexpr double kRefused = std::numeric_limits<double>::infinity();

  SearchState(const Instance& instance, const Task& given);
  SearchState(const SearchState&) = delete;

  // The budget.
  bool finished() {
    return budget.spent(effort(), network.sense * best_score_.objective, best_score_.violation());
  }
  bool next_iteration() { return !finished() && budget.count_iteration(); }
  // For steps whose cost differs a thousandfold from model to model: an iteration is then some effort.
  static constexpr Int kEffortPerIteration = 200;
  bool next_iteration_by_effort() {
    const Int due = std::max<Int>(0, (effort() - paid_) / kEffortPerIteration);
    paid_ += due * kEffortPerIteration;
    return !finished() && budget.count_iterations(due);
  }
  // Effort that is left, of whichever limit comes first.
  Int effort_left() const;
  // In units of about 10 ns, and the same on every machine.
  Int effort() const { return machine.effort() + nanoseconds_ / 10; }
  // For work that neither the machine nor the evaluator counts, by what it takes on a typical processor.
  void charge(Int nanoseconds) { nanoseconds_ += nanoseconds; }
  void count_moves(Int count, Int nanoseconds_each) {
    result_.moves += count, charge(count * nanoseconds_each);
  }
  Int moves() const { return result_.moves; }
  void work_on(int account) {
    if (account != ledger.current()) ledger.work_on(account, effort());
  }

  // The pending move.
  Score evaluate();
  // Gives back what a neighbourhood has priced by itself; with Task::check, only if the evaluator agrees.
  Score confirm(const Score& priced);
  Int ceiling_of(int32_t variable) const {
    return mode.ceiling && under_ceiling_[variable] ? *mode.ceiling : kLargest;
  }
  bool passes_ceiling() {
    return mode.ceiling && std::ranges::any_of(state.changes(), [&](const Change& c) {
             return c.after > ceiling_of(c.variable);
           });
  }
  // The cost of the pending move, if this is its score; refused if it breaks what must be kept.
  double judge(const Score& score) {
    pending_ = score;
    return score.kept > current_.kept && (!mode.relaxed || score.kept == Score::kImpossible) ? kRefused
                                                                                             : cost_of(score);
  }
  const Score& pending() const { return pending_; }
  // Commits the move that was last judged.
  void accept();

  // The current configuration.
  const Score& current() const { return current_; }
  double cost() const { return cost_of(current_); }
  double objective_cost(const Score& s) const {
    return double(s.objective) + tie_weight_ * double(s.tie_break);
  }
  bool feasible() const { return current_.violation() == 0; }
  void move_to(const Values& values);
  void move_to(Snapshot& snapshot);

  // The best configuration.
  const Score& best_score() const { return best_score_; }
  Int first_objective() const { return first_objective_.value_or(best_score_.objective); }  // of a solution
  Int best_version() const { return best_version_; }
  // Whether no search could do better, or need to.
  bool solved() const { return solved_; }
  void rule_out() { result_.ruled_out = solved_ = true, budget.stop(); }
  // No solution has a lower objective than this.
  void note_bound(Int bound);
  Values copy_best() { return best_unsaved_ ? state.copy_committed() : best_.values; }
  // Moves to one that another search has found, which makes it the best.
  void adopt(const Values& values, const Gains& gains);
  // With the dependents up to date.
  Values completed(Values values) const;
  // Tells Task::found of it, if it is time to.
  void announce() {
    if (unannounced_ && budget.last_look() >= announce_at_) tell();
  }

  void end_turn();
  // Comes before another member's turn: there is then no pending move, no list in use, and the usual mode.
  void settle();
  bool optimising() const { return has_objective_ && mode.objective == Mode::Objective::Minimised; }
  bool has_objective() const { return has_objective_; }
  // How the mode orders configurations where no weight applies.
  Standing rank(const Score& score) const;

  // A violation starts out as dear as a typical move. Only the first call counts.
  void calibrate_weight(double typical_change);
  double typical_change() const { return usual_weight_; }
  // Steers the weight of violations towards one at which the search is feasible now and then.
  void adapt_weight(double feasible_share, double pace);

  void note_freed(double size) { result_.freed += (size - result_.freed) / double(++refills_); }
  void audit(tours::Successors before, tours::Successors after);
  SearchResult result();

  const Task& task;
  const Network& network;
  const std::optional<MinMax> min_max;
  State state;
  Machine machine{state};
  Random random;
  Budget budget;
  Ledger ledger;
  Mode mode;

 private:
  double cost_of(const Score& s) const {
    const double violation = weight_ * double(s.violation());
    if (mode.objective == Mode::Objective::Minimised) return objective_cost(s) + violation;
    return double(rank(s).first);
  }
  void save_best();
  void note_best();
  void tell();
  void check_solved();

  const bool has_objective_;
  std::optional<Int> first_objective_;
  Mode usual_mode_;
  std::vector<char> under_ceiling_;
  Score current_, pending_, best_score_;
  Snapshot best_;
  bool best_unsaved_ = false;  // it is the committed configuration, which a list holds
  bool solved_ = false, unannounced_ = false, calibrated_ = false;
  bool has_feasible_milestone_ = false;
  Int milestone_version_ = -1;
  Int best_version_ = 0, nanoseconds_ = 0, paid_ = 0, refills_ = 0, bound_;
  double weight_ = 1, usual_weight_ = 1, tie_weight_, announce_at_ = 0;
  SearchResult result_;
};

inline Standing SearchState::rank(const Score& score) const {
  if (mode.objective == Mode::Objective::Minimised) return score.standing();
  const bool has_goal = mode.objective == Mode::Objective::Constrained && best_score_.violation() == 0;
  const Int shortfall =
      has_goal ? std::clamp<Int>(score.objective - best_score_.objective + 1, 0, kLargest) : 0;
  return {score.violation() + shortfall, 0};
}

}  // namespace noodle
