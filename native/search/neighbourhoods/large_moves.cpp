// Large moves (Shaw, 1998): an operator with `relax` says what to free, and a repairer refills it. The amount
// grows after a refill that weighed every way, and shrinks otherwise.
#include <cmath>

#include "operators/compiler.hpp"
#include "orders/schedules/schedule_model.hpp"
#include "search/bandit.hpp"
#include "search/neighbourhood.hpp"
#include "search/neighbourhoods/freed_variables.hpp"
#include "search/repairers/integers.hpp"

namespace noodle {
namespace {

constexpr double kLeastStep = 0.08;
// Each time that so many refills gain nothing, a refill gets as much effort again as it had at first.
constexpr double kRefillsPerRise = 40;
constexpr size_t kMostTimes = 2000;  // that a refill may shift
constexpr Int kStepsPerSample = 50'000'000;

// Options: `related`, to also free decisions that constraints join, which needs no operator; `size`, how many
// to free at first, where an earlier search has shown that.
class LargeMoves final : public Neighbourhood {
 public:
  LargeMoves(SearchState& search, const Member& member)
      : Neighbourhood(search),
        freed_(search),
        aimer_(state_.evaluate(), search.network, search.random),
        repairer_(search.task.solver ? solver_repairer(search) : greedy_repairer(search)),
        programs_(member.operators.size()) {
    if (member.option("size") > 0) usual_size_ = member.option("size");
    const auto has_free = [&](const Array& array) {
      return std::ranges::any_of(freed_.all, [&](int32_t v) { return members(array).holds(v); });
    };
    const bool has_others = std::ranges::count_if(search.network.arrays, has_free) > 1;
    const ScheduleModel* schedule = search.task.solver ? schedule_of(state_.instance) : nullptr;
    const bool has_tasks = schedule && schedule->moments.size() <= kMostTimes;
    for (size_t i = 0; i < programs_.size(); ++i) {
      compile(state_.instance, member.operators[i].second, programs_[i]);
      const int account = search.ledger.open({member.component, member.operators[i].first});
      const double weight = member.weights[i];
      add_arm({&programs_[i], account, weight});
      if (has_others) add_arm({&programs_[i], account, weight / 2, Arm::WithOtherArrays});
      if (has_tasks) add_arm({&programs_[i], account, weight, Arm::AsWritten, true});
    }
    if (!member.option("related")) return;
    const int account = search.ledger.open({member.component, ""});
    for (Arm::Kind kind : {Arm::ByVariables, Arm::ByConstraints, Arm::Aimed})
      add_arm({nullptr, account, 1, kind});
    if (has_tasks) add_arm({nullptr, account, 1, Arm::ByVariables, true});
  }

  void enter() override { barren = arms_.empty() || freed_.all.empty(); }

  bool sample() override {
    state_.undo();
    const int number = bandit_.next([&](int arm) { return arms_[arm].is_void ? 0 : arms_[arm].share; });
    if (number < 0) return barren = true, false;
    Arm& arm = arms_[number];
    search_.work_on(arm.account);
    const Int began = search_.effort();
    if (arm.refills == 0) arm.size = usual_size_;
    const bool found = free(arm) && refill(arm);
    const Standing before = search_.current().standing(),
                   after = found ? search_.evaluate().standing() : before;
    const double gain =
        after < before ? double(before.first > 0 ? before.first - after.first : before.second - after.second)
                       : 0;
    bandit_.report(number, double(1 + search_.effort() - began), gain);
    fruitless_ = gain > 0 ? fruitless_ / 2 : fruitless_ + 1;
    repairer_->patience = 1 + double(fruitless_) / kRefillsPerRise;
    return found && !state_.changes().empty();
  }

  // Its moves are too many to list.
  void open(int32_t) override {}
  bool next() override { return state_.undo(), false; }

 private:
  struct Arm {
    // The second also frees each array that the operator left alone, as its values may have to follow.
    enum Kind { AsWritten, WithOtherArrays, ByVariables, ByConstraints, Aimed };
    Program* program;
    int account;
    double share;
    Kind kind = AsWritten;
    bool keeps_order = false;
    double size = 0;
    Int refills = 0, failures = 0;
    bool is_void = false;
  };

  void add_arm(const Arm& arm) { arms_.push_back(arm), bandit_.add(); }

  bool free(Arm& arm) {
    const auto size = size_t(arm.size + search_.random.unit());
    freed_.clear();
    if (arm.program) {
      run(*arm.program, size);
    } else {
      if (arm.kind == Arm::Aimed || !search_.feasible()) seed();
      freed_.grow(size, arm.kind == Arm::ByConstraints ? std::max<size_t>(2, size / 2) : 2);
    }
    search_.charge(1000 + 200 * std::ssize(freed_.list));
    arm.failures = freed_.list.empty() ? arm.failures + 1 : 0;
    arm.is_void = arm.failures > 100;
    was_short_ = freed_.list.size() < size;
    if (arm.kind == Arm::WithOtherArrays && !freed_.list.empty() && !add_other_arrays())
      arm.is_void = arm.refills == 0;
    return !freed_.list.empty();
  }

  // An operator that frees too few is run again, unless it also changes or tests something.
  void run(Program& program, size_t size) {
    Machine& machine = search_.machine;
    for (size_t idle = 0; freed_.list.size() < size && idle < 20;) {
      const size_t before = freed_.list.size();
      machine.open(program, kStepsPerSample);
      const auto take = [&](int32_t variable) { return freed_.add(variable), freed_.list.size() < size; };
      // Some of the variables that it names may be fixed, or stand for the same decision.
      const bool ran = machine.sample_freed(search_.random, take, 20 * size + 200);
      idle = freed_.list.size() > before ? 0 : idle + 1;
      if (ran && (state_.writes() > 0 || program.has_postconditions)) break;
    }
  }

  // What a violation or the objective hangs on.
  void seed() {
    const Network& network = search_.network;
    const Evaluator& evaluator = state_.evaluate();
    const auto& violated = evaluator.violated();
    const int32_t node = violated.empty()
                             ? network.objective
                             : network.constraints[violated[search_.random.below(violated.size())]].node;
    const Int now = evaluator.values()[node];
    for (const Change& change :
         aimer_.draw(node, violated.empty() && network.sense < 0 ? at_least(now + 1) : at_most(now - 1)))
      freed_.add(change.variable);
  }

  bool add_other_arrays() {
    const size_t own = freed_.list.size();
    for (const Array& array : search_.network.arrays)
      if (array.domain >= 0 && std::none_of(freed_.list.begin(), freed_.list.begin() + own,
                                            [&](int32_t v) { return members(array).holds(v); }))
        for (int32_t v = array.first; v < array.first + array.size; ++v)
          if (search_.network.is_free(v)) freed_.add(v);
    return freed_.list.size() > own;
  }

  bool refill(Arm& arm) {
    std::vector<int32_t> freed = freed_.list;
    repairer_->keeps_order = arm.keeps_order;
    const bool found = repairer_->refill(freed);
    const double step = 1 + std::max(kLeastStep, 0.6 / std::sqrt(1 + double(arm.refills++)));
    if (!repairer_->was_thorough) arm.size /= step;
    if (repairer_->was_thorough && !was_short_) arm.size *= step;
    arm.size = std::clamp(arm.size, 1.0, double(freed_.all.size()));
    if (arm.kind != Arm::WithOtherArrays && !arm.keeps_order) search_.note_freed(usual_size_ = arm.size);
    return found && (!arm.program || search_.machine.passes_postconditions());
  }

  FreedVariables freed_;
  Aimer aimer_;
  const std::unique_ptr<Repairer> repairer_;
  std::vector<Program> programs_;
  std::vector<Arm> arms_;
  Bandit bandit_{8, 0.9, 0.03};
  double usual_size_ = std::clamp(double(freed_.all.size()) / 8, 2.0, 30.0);
  Int fruitless_ = 0;
  bool was_short_ = false;
};

const bool defined = define_neighbourhood<LargeMoves>("large-moves");

}  // namespace
}  // namespace noodle
