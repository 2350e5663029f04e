// Weighs moves by a weight for each constraint, and extends a move by steps that mend what it broke. These
// are the compound moves of Davies, Didier and Perron (2024).
#pragma once

#include "search/term_bar.hpp"

namespace noodle {

class Mender {
 public:
  explicit Mender(SearchState& search, TermBar* bar = nullptr);

  // Targets are the constraints, by number, then the terms under a bar, and then the objective.
  int32_t target_of_term(int32_t term) const { return int32_t(network_.constraints.size()) + term; }
  int32_t objective() const { return int32_t(weights.size()) - 1; }
  std::vector<double> weights;  // of each target
  std::vector<char> is_kept;    // of each constraint: whatever breaks it is mended at once
  Int goal = kLargest;          // the objective is violated by how far it lies above this
  double power = 0.5;           // of a violation, in its cost; below 0.5, the weight of its logarithm

  // How much the cost rises by the steps since the state was last held.
  double rise();
  // Makes the pending move reach the dependents that it wrote, and mends the kept constraints that it broke.
  void complete();
  // Adds the best of some steps that aim at a target, and gives its rise; or else infinity.
  double step(int32_t target, int tries);
  // Makes the pending move that of some variable under a target to its best other value, and gives the rise;
  // or else infinity. That value is remembered until a constraint that the variable was blamed for changes.
  double jump(int32_t target);
  // The pending move is about to be committed.
  void accepting();
  // Goes on from the pending move, with steps that mend, until the cost has risen by less than `limit`
  // or nothing is left to mend. Gives the whole rise.
  double chain(double limit, int depth, int tries);

  Aimer aimer;

 private:
  double cost(Int violation) const;
  Int violation(int32_t target, Int value) const;
  bool is_constraint(int32_t target) const { return target < target_of_term(0); }
  int32_t node_of(int32_t target) const {
    if (target == objective()) return network_.objective;
    return is_constraint(target) ? network_.constraints[target].node
                                 : bar_->node_of(target - target_of_term(0));
  }
  // Gives each target that the pending move touches, with its violation before and after.
  template <class Visit>
  void each_change(Visit visit);
  bool aim_at(int32_t target);
  void add(std::span<const Change> changes);
  void lock_pending();
  void unlock(size_t down_to);
  void mend_kept();
  void note_broken();

  SearchState& search_;
  State& state_;
  const Network& network_;
  TermBar* const bar_;
  std::vector<int32_t> locked_;
  std::vector<char> is_locked_;
  struct Jump {
    Int value = 0, found_at = -1;
  };
  std::vector<Jump> jumps_;  // of each decision
  Values changed_at_;        // of each target
  Int clock_ = 0;
  std::vector<uint64_t> drawn_;
  std::vector<Change> best_, wishes_;
  std::vector<std::pair<int32_t, Int>> broken_;  // each target, with its violation before the chain
};

}  // namespace noodle
