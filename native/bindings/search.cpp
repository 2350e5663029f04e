// The binding of construction, backtracking and the portfolio.
#include "bindings/bind.hpp"
#include "search/portfolio.hpp"
#include "search/start/backtracker.hpp"
#include "search/start/construct.hpp"

namespace noodle {
namespace {

using Watch = std::function<bool(Int, Int)>;
using Found = std::function<void(const Values&)>;

void check_circuit(const Network& network, const PricedCircuit& circuit) {
  const Int size = circuit.problem->size();
  bool fits = circuit.first >= 0 && circuit.first + size <= network.decisions &&
              circuit.load_type < int(network.types.size());
  for (Int stop = 0; fits && stop < size; ++stop)
    fits = network.bounds[circuit.first + stop] == Range{circuit.low, circuit.low + size - 1};
  if (!fits) throw std::invalid_argument("the circuit does not fit the model");
}

void bind_task(nb::module_& module) {
  nb::class_<Budget::Limits>(module, "BudgetLimits")
      .def(
          "__init__",
          [](Budget::Limits* limits, std::optional<double> seconds, std::optional<Int> effort,
             std::optional<Int> iterations, std::optional<Watch> watch) {
            new (limits)
                Budget::Limits{seconds.value_or(Budget::Limits{}.seconds), effort.value_or(kUnlimited),
                               iterations.value_or(kUnlimited), watch.value_or(nullptr)};
          },
          "seconds"_a.none(), "effort"_a.none(), "iterations"_a.none(), "watch"_a.none());

  nb::enum_<Role>(module, "Role")
      .value("KEPT", Role::Kept)
      .value("PENALISED", Role::Penalised)
      .value("IGNORED", Role::Ignored);

  nb::class_<Member>(module, "Member")
      .def(nb::init<std::string, std::string, std::string, decltype(Member::operators),
                    decltype(Member::patterns), double, double, decltype(Member::options),
                    std::vector<double>>());

  nb::class_<Branching>(module, "Branching").def(nb::init<std::vector<int32_t>, std::string, std::string>());

  nb::class_<PricedCircuit>(module, "PricedCircuit")
      .def(nb::init<const tours::TourProblem*, int32_t, Int, Int, int, bool>(), nb::keep_alive<1, 2>());

  nb::class_<Task>(module, "Task")
      .def(
          "__init__",
          [](Task* task, std::vector<Member> members, std::vector<Role> roles, Values start, uint64_t seed,
             Budget::Limits limits, bool optimise, bool check, std::optional<Int> target,
             const PricedCircuit* circuit, std::optional<Found> found, std::optional<Solver> solver,
             std::vector<Branching> branching, bool keeps_milestones) {
            new (task) Task{std::move(members),
                            std::move(roles),
                            std::move(start),
                            seed,
                            std::move(limits),
                            optimise,
                            check,
                            target,
                            circuit ? std::optional(*circuit) : std::nullopt,
                            solver.value_or(nullptr),
                            std::move(branching),
                            found.value_or(nullptr),
                            keeps_milestones};
          },
          "members"_a, "roles"_a, "start"_a, "seed"_a, "limits"_a, "optimise"_a = true, "check"_a = false,
          "target"_a = nb::none(), "circuit"_a = nb::none(), "found"_a = nb::none(), "solver"_a = nb::none(),
          "branching"_a = std::vector<Branching>(), "keeps_milestones"_a = false, nb::keep_alive<1, 10>());
}

}  // namespace

const Task& checked(const Instance& instance, const Task& task) {
  checked(instance.original, task.start);
  if (task.roles.size() != instance.network.types.size())
    throw std::invalid_argument("each type needs a role");
  for (const Member& member : task.members)
    if (member.weights.size() != member.operators.size())
      throw std::invalid_argument("each operator needs a weight");
  if (task.circuit) check_circuit(instance.network, *task.circuit);
  return task;
}

void bind_search(nb::module_& module) {
  bind_task(module);

  nb::class_<SearchResult>(module, "SearchResult")
      .def_ro("values", &SearchResult::values)
      .def_ro("violation", &SearchResult::violation)
      .def_ro("moves", &SearchResult::moves)
      .def_ro("effort", &SearchResult::effort)
      .def_ro("effort_at_best", &SearchResult::effort_at_best)
      .def_ro("freed", &SearchResult::freed)
      .def_ro("ruled_out", &SearchResult::ruled_out)
      .def_ro("optimal", &SearchResult::optimal)
      .def_ro("trace", &SearchResult::trace)
      .def_ro("trace_efforts", &SearchResult::trace_efforts)
      .def_ro("milestones", &SearchResult::milestones)
      .def_ro("audited_moves", &SearchResult::audited_moves)
      .def_prop_ro("accounts", [](const SearchResult& result) {
        std::vector<std::tuple<Earner, Int, double, double>> rows;
        for (const auto& each : result.accounts)
          rows.emplace_back(each.earner, each.effort, each.gain.violation, each.gain.objective);
        return rows;
      });

  nb::class_<Exchange>(module, "Exchange")
      .def(nb::init<int, bool>())
      .def("leave", [](Exchange& exchange, int job) { exchange.leave(job, nullptr, false); });

  module.def(
      "search",
      [](const Instance& instance, const Task& task, Exchange* exchange, int job) {
        return Portfolio(instance, checked(instance, task), exchange, job).run();
      },
      "instance"_a, "task"_a, "exchange"_a = nb::none(), "job"_a = 0, WithoutGil());

  module.def(
      "construct",
      [](const Instance& instance, const std::vector<int>& types, uint64_t seed) {
        Construction result = construct(instance.network, checked_types(instance, types), seed);
        return std::pair{std::move(result.values), std::move(result.types)};
      },
      WithoutGil());

  module.def(
      "backtrack",
      [](const Instance& instance, const std::vector<int>& types, uint64_t seed, const Budget::Limits& limits,
         size_t wanted, Int failures, bool look_ahead, bool ascending) {
        Backtracker backtracker(instance.network, checked_types(instance, types), {look_ahead, ascending},
                                seed);
        Backtracker::Result result = backtracker.run(wanted, failures, limits);
        return std::pair{std::move(result.found), result.complete};
      },
      "instance"_a, "types"_a, "seed"_a, "limits"_a, "wanted"_a = 1, "failures"_a = kUnlimited,
      "look_ahead"_a = false, "ascending"_a = false, WithoutGil());
}

}  // namespace noodle
