// Incremental evaluation: only nodes whose inputs changed are looked at, each once, in level order.
#pragma once

#include <utility>

#include "evaluation/invariant.hpp"
#include "evaluation/move.hpp"
#include "evaluation/sweep.hpp"
#include "model/instance.hpp"
#include "model/recurrences.hpp"

namespace noodle {

// Holds a committed configuration, and at most one probe on top of it.
class Evaluator {
 public:
  explicit Evaluator(const Instance& instance);
  Evaluator(const Evaluator&) = delete;

  void reset(const Int* decisions) { reset({decisions, size_t(network_.decisions)}); }
  // For a network whose decisions are not only its first nodes.
  void reset(std::span<const Int> first_values);
  // Replaces any earlier probe. No variable may occur twice.
  void probe(std::span<const Change> changes);
  void rollback();
  void commit();
  // Throws std::logic_error unless every node equals its value computed afresh.
  void check() const;

  const Int* values() const { return values_.data(); }
  Int objective() const { return values_[network_.objective]; }
  Int violation(size_t type) const { return values_[network_.types[type].total]; }
  double satisfied_share(size_t type) const;
  Int conflict(int32_t variable) const;
  // The object that holds what all the nodes of one kind remember.
  template <class Kind = Invariant>
  Kind& invariant(Op op) {
    auto& held = invariants_[size_t(op)];
    if (!held) held = invariant_factories[size_t(op)](network_, values_.data());
    return static_cast<Kind&>(*held);
  }

  // Gives each node that the probe has changed, with its committed value.
  template <class Visit>
  void each_change(Visit visit) const {
    for (const Touch& touch : std::span(touched_.data(), touches_))
      if (values_[touch.node] != touch.before) visit(touch.node, touch.before);
  }
  // Gives each dependent that a commit has touched since the last call, or that was noted.
  template <class Visit>
  void take_dependents(Visit visit) {
    for (int32_t dependent : dependents_) is_noted_[dependent] = 0, visit(dependent);
    dependents_.clear();
  }
  void note_dependent(int32_t dependent) {
    if (!std::exchange(is_noted_[dependent], 1)) dependents_.push_back(dependent);
  }

  // These two see the committed configuration, and need a constraint to be violated.
  // Each gives decision variables that a violation now depends on; the first may give -1.
  int32_t random_conflict_variable(Random& random) const;
  void conflict_variables(std::vector<int32_t>& found);
  void blamed_for(std::span<const int32_t> constraints, std::vector<int32_t>& found);
  const std::vector<int32_t>& violated() const { return violated_; }

  // Call before reset(): this type's violations then put no variable in conflict.
  void ignore(size_t type) { ignored_[type] = 1; }

  Int work = 0;  // nodes touched so far

 private:
  struct Touch {
    int32_t node, next;
    Int before;
  };
  void touch(int32_t node, bool recompute);
  void flip_tests(std::span<const Edge> tests, Int value);
  void scatter(Int first, Int item, Int sign);
  template <bool AfterSweep>
  void spread(int32_t node, Int before, Int after);
  template <bool AfterSweep>
  void run_queue();
  void sweep(std::span<const Change> changes);
  void link_inner_nodes();
  void stir(int32_t inner);
  void settle(const Node& recurrence);
  Invariant& invariant_of(int32_t id) const { return *invariants_[size_t(network_.nodes[id].op)]; }
  void watch(int32_t element);
  void note_violation(int32_t constraint);

  const Instance& instance_;
  const Network& network_;
  Values values_;
  std::array<std::unique_ptr<Invariant>, kMostOps> invariants_;
  std::vector<Invariant*> stateful_;  // those that take deltas

  // The probe: touched nodes, chained by level.
  std::vector<Touch> touched_;
  size_t touches_ = 0;
  std::vector<char> state_;
  std::vector<int32_t> level_head_;
  std::vector<uint64_t> busy_levels_;

  // Each Element waits in a doubly linked list at the variable that it reads.
  struct Watch {
    int32_t variable = -1, previous = -1, next = -1;
  };
  std::vector<int32_t> first_watcher_;
  std::vector<Watch> watches_;

  // Where a move changes most of what lies above it, that is evaluated in order, with no queue.
  std::optional<Sweep> sweep_;
  Int probes_ = 0;
  double density_ = 0;  // of changes, lately

  // For recurrences. A definition's readers are those of its variable.
  Unroller unroller_{network_};
  std::vector<std::vector<int32_t>> inner_readers_, stirred_;
  std::vector<int32_t> defined_by_;

  std::vector<int32_t> violated_, violated_slot_;
  std::vector<int32_t> visited_, blamed_;
  std::vector<int32_t> dependents_;
  std::vector<char> ignored_, is_noted_;
};

}  // namespace noodle
