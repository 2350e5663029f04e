#include "search/cp_sat.hpp"

namespace noodle {
namespace {

// What a call takes, in nanoseconds, where the clock may not be asked: its deterministic time counts neither
// starting up nor reading the model.
constexpr double kPerCall = 1.5e6, kPerByte = 250, kPerDeterministicSecond = 2e9;

}  // namespace

CpSat::CpSat(SearchState& search)
    : search_(search),
      original_(search.state.instance.original),
      evaluator_(original_),
      subproblem_(original_.network, original_.implied()) {
  evaluator_.reset(search.state.evaluate().values());
  for (int32_t v = 0; v < original_.network.decisions; ++v) subproblem_.set(v, evaluator_.values()[v]);
  for (int32_t id : original_.network.order) subproblem_.set(id, evaluator_.values()[id]);
}

void CpSat::catch_up() {
  const Int *wanted = search_.state.evaluate().values(), *held = evaluator_.values();
  std::vector<Change> changes;
  for (int32_t v = 0; v < original_.network.decisions; ++v)
    if (held[v] != wanted[v]) changes.push_back({v, held[v], wanted[v]});
  evaluator_.probe(changes);
  evaluator_.each_change([&](int32_t node, Int) { subproblem_.set(node, held[node]); });
  evaluator_.commit();
}

CpSat::Verdict CpSat::solve(Subproblem::Request request, const std::string& parameters, Int effort,
                            double tail) {
  const Budget& budget = search_.budget;
  const double began = budget.seconds();
  catch_up();
  request.branching = search_.task.branching;
  const auto [model, is_exact] = subproblem_.text(request);
  was_exact = is_exact;
  const bool is_repeatable = budget.is_repeatable();
  const double seconds = std::min(
      {is_repeatable ? HUGE_VAL : double(effort) / 1e8, budget.limits.seconds - budget.seconds(), 1e9});
  SolverAnswer answer{model.empty() ? SolverAnswer::Invalid : SolverAnswer::Unknown};
  if (!model.empty() && seconds > 0) {
    std::string all = "num_workers:1 catch_sigint_signal:false random_seed:" +
                      std::to_string(search_.random.below(1 << 30)) +
                      " max_time_in_seconds:" + std::to_string(Int(seconds * 1e6)) + "e-6 " + parameters;
    if (is_repeatable)
      all +=
          " max_deterministic_time:" + std::to_string(Int(1e7 * double(effort) / kPerDeterministicSecond)) +
          "e-6";
    if (is_repeatable && tail > 0) all += " stop_after_first_solution:true";
    std::tie(answer.status, answer.values, answer.deterministic_time) =
        search_.task.solver(model, all, 1 + std::ssize(request.freed), is_repeatable ? 0 : tail);
  }
  const double usual = kPerCall + kPerByte * double(model.size()) +
                       kPerDeterministicSecond * answer.deterministic_time +
                       10 * double(std::exchange(subproblem_.work, 0));
  search_.charge(Int(is_repeatable ? usual : 1e9 * (budget.seconds() - began)));
  if (answer.status == SolverAnswer::Invalid) return Verdict::Unusable;
  if (answer.status == SolverAnswer::Infeasible) return Verdict::Infeasible;
  if (answer.status == SolverAnswer::Unknown) return Verdict::Unknown;
  for (size_t i = 0; i < request.freed.size(); ++i)
    if (search_.network.is_free(request.freed[i]))
      search_.state.write(request.freed[i], answer.values.at(i + 1));
  search_.count_moves(1, 0);
  return answer.status == SolverAnswer::Optimal ? Verdict::Optimal : Verdict::Found;
}

}  // namespace noodle
