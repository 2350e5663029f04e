// Refills integers by CP-SAT.
#include "orders/schedules/schedule_model.hpp"
#include "orders/timeline.hpp"
#include "search/bandit.hpp"
#include "search/cp_sat.hpp"
#include "search/repairers/integers.hpp"

namespace noodle {
namespace {

constexpr double kUsualEffort = 1.5e6, kUsualBytes = 6e5, kHintedShare = 0.25;
constexpr Int kEffortPerArc = 10'000;
constexpr const char* kLightPresolve =
    "symmetry_level:0 cp_model_probing_level:0 max_presolve_iterations:1 "
    "find_big_linear_overlap:false use_sat_inprocessing:false ";
constexpr size_t kMostBytes = 20'000'000;
constexpr const char* kStyles[] = {"linearization_level:0", "linearization_level:1",
                                   "linearization_level:2 cut_level:0"};

class SolverRepairer final : public Repairer {
 public:
  explicit SolverRepairer(SearchState& search)
      : search_(search), solver_(search), readers_(search.network), seen_(search.network.nodes.size()) {
    for (size_t i = 0; i < std::size(kStyles); ++i) styles_.add();
    for (const ConstraintType& type : search.network.types) seen_[type.total] = kUnlimited;
  }

  bool refill(std::vector<int32_t>& freed) override {
    const Int began = search_.effort();
    const Score before = search_.evaluate();
    const bool is_feasible = search_.current().violation() == 0;
    const auto precedences = keeps_order ? loosen_times(freed) : std::vector<Subproblem::Precedence>();
    add_dependents(freed);
    const int style = styles_.next([](int arm) { return arm == 1 ? 0.5 : 1; });
    const bool optimise = is_feasible && search_.has_objective();
    // Without a hint it may find another solution as good, and so cross a plateau.
    const bool hint = search_.random.unit() < kHintedShare;
    // Where no clock cuts its presolve short, the size of the model has to.
    const size_t most_bytes =
        search_.budget.is_repeatable() ? std::min(kMostBytes, size_t(patience * kUsualBytes)) : kMostBytes;
    const CpSat::Verdict verdict =
        solver_.solve({.freed = freed,
                       .optimise = optimise,
                       .at_most = search_.current().objective,
                       .hint = hint,
                       .lenient = !is_feasible,
                       .most_bytes = most_bytes,
                       .precedences = precedences},
                      kLightPresolve + std::string(kStyles[style]),
                      Int(patience * kUsualEffort) + kEffortPerArc * std::ssize(precedences));
    was_thorough = verdict == CpSat::Verdict::Optimal || verdict == CpSat::Verdict::Infeasible;
    const bool found = verdict == CpSat::Verdict::Optimal || verdict == CpSat::Verdict::Found;
    const bool gains = found && search_.evaluate().standing() < before.standing();
    styles_.report(style, double(search_.effort() - began), gains + 0.02 * was_thorough);
    return found;
  }

 private:
  // Frees every time of the schedule, and gives the arcs that hold the other tasks in their order. Each task
  // takes its share of a resource from those that ended last before it (Policella et al., 2004).
  std::vector<Subproblem::Precedence> loosen_times(std::vector<int32_t>& freed) {
    const Instance& instance = search_.state.instance;
    const Int* values = search_.state.evaluate().values();
    ++stamp_;
    for (int32_t decision : freed) seen_[decision] = stamp_;
    Timeline timeline = resource_uses(instance, values);
    std::erase_if(timeline.bars,
                  [&](const Bar& bar) { return bar.variable < 0 || seen_[bar.variable] == stamp_; });
    std::ranges::sort(timeline.bars, {},
                      [](const Bar& bar) { return std::tuple(bar.resource, bar.begin, bar.variable); });
    std::vector<Subproblem::Precedence> found;
    std::multimap<Int, Bar> holders;  // by their ends, with what they have not yet handed on
    for (const Bar& bar : timeline.bars) {
      if (!holders.empty() && holders.begin()->second.resource != bar.resource) holders.clear();
      for (Int need = bar.demand; need > 0 && holders.upper_bound(bar.begin) != holders.begin();) {
        const auto last = std::prev(holders.upper_bound(bar.begin));
        Bar& giver = last->second;
        if (giver.variable != bar.variable)
          found.push_back({giver.variable, bar.variable,
                           giver.end - values[giver.variable] - (bar.begin - values[bar.variable])});
        const Int taken = std::min(need, giver.demand);
        if (need -= taken; (giver.demand -= taken) == 0) holders.erase(last);
      }
      holders.emplace(bar.end, bar);
    }
    const ScheduleModel& schedule = *schedule_of(instance);
    const auto add = [&](int32_t node) {
      if (node >= 0 && search_.network.is_free(node) && std::exchange(seen_[node], stamp_) != stamp_)
        freed.push_back(node);
    };
    for (const Moment& moment : schedule.moments) add(moment.node);
    for (const Follower& follower : schedule.followers) add(follower.node);
    search_.charge(300 * std::ssize(timeline.bars));
    return found;
  }

  // To CP-SAT they are decisions, which must be free to follow.
  void add_dependents(std::vector<int32_t>& freed) {
    const Network& network = search_.network;
    if (!network.has_dependents) return;
    ++stamp_;
    for (int32_t decision : freed) seen_[decision] = stamp_;
    for (std::vector<int32_t> stack = freed; !stack.empty();) {
      const int32_t id = stack.back();
      stack.pop_back();
      readers_.each(id, [&](int32_t reader) {
        if (seen_[reader] >= stamp_) return;
        seen_[reader] = stamp_;
        stack.push_back(reader);
        if (reader < network.decisions) freed.push_back(reader);
      });
    }
  }

  SearchState& search_;
  CpSat solver_;
  const Readers readers_;
  Bandit styles_{6, 0.97, 0.01};
  Values seen_;
  Int stamp_ = 0;
};

}  // namespace

std::unique_ptr<Repairer> solver_repairer(SearchState& search) {
  return std::make_unique<SolverRepairer>(search);
}

}  // namespace noodle
