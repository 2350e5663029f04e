// Opens invariants and neighbourhoods to the contract tests, in tests/native/test_*_contract.py.
#include "bindings/bind.hpp"
#include "search/strategy.hpp"

namespace noodle {
namespace {

template <class Entry>
std::vector<std::string> defined_names() {
  std::vector<std::string> names;
  for (const auto& entry : Registry<Entry>::all()) names.push_back(entry.first);
  return names;
}

std::vector<std::string> invariant_names() {
  std::vector<std::string> names;
  for (const Operation& each : operations)
    if (each.name) names.emplace_back(each.name);
  return names;
}

// The value of each node that the evaluator keeps.
Values node_values(State& state) {
  const Int* values = state.evaluate().values();
  Values kept;
  for (int32_t id : state.network.order) kept.push_back(values[id]);
  return kept;
}

void bind_state(nb::module_& module) {
  nb::class_<State::Checkpoint>(module, "Checkpoint");
  nb::class_<State>(module, "State")
      .def(
          "__init__",
          [](State* state, const Instance& instance, const Values& values) {
            checked(instance, values);
            (new (state) State(instance))->reset(values.data());
          },
          nb::keep_alive<1, 2>())
      .def("write",
           [](State& state, int32_t variable, Int value) {
             if (variable < 0 || variable >= state.network.decisions ||
                 !state.network.bounds[variable].holds(value))
               throw std::invalid_argument("no such variable or value");
             state.write(variable, value);
           })
      .def("checkpoint", &State::checkpoint)
      .def("rollback", &State::rollback)
      .def("undo", &State::undo)
      .def("commit", &State::commit)
      .def("node_values", &node_values)
      .def("nodes",
           [](const State& state) {
             std::vector<std::tuple<std::string, Int, Int>> rows;
             for (int32_t id : state.network.order)
               rows.emplace_back(operation(state.network.nodes[id]).name, state.network.bounds[id].low,
                                 state.network.bounds[id].high);
             return rows;
           })
      .def("blamed", [](State& state, size_t draws, uint64_t seed) {
        std::vector<int32_t> all, drawn;
        Random random(seed);
        state.undo();
        Evaluator& evaluator = state.evaluate();
        evaluator.conflict_variables(all);
        while (!evaluator.violated().empty() && drawn.size() < draws)
          drawn.push_back(evaluator.random_conflict_variable(random));
        return std::pair{all, drawn};
      });
}

// The neighbourhood of a task's first member, with no strategy.
struct Probe {
  Probe(const Instance& instance, const Task& task)
      : search(instance, checked(instance, task)), tabu(instance.network) {
    neighbourhood =
        Registry<NeighbourhoodFactory>::find(task.members.at(0).neighbourhood)(search, task.members[0]);
    neighbourhood->enter();
  }

  SearchState search;
  TabuList tabu;
  std::unique_ptr<Neighbourhood> neighbourhood;
};

void bind_probe(nb::module_& module) {
  nb::class_<Probe>(module, "NeighbourhoodProbe")
      .def(nb::init<const Instance&, const Task&>(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("sample", [](Probe& probe) { return probe.neighbourhood->sample(); })
      .def("open", [](Probe& probe) { probe.neighbourhood->open(Neighbourhood::kAll); })
      .def("next", [](Probe& probe) { return probe.neighbourhood->next(); })
      .def("choose", [](Probe& probe) { return probe.neighbourhood->choose(probe.tabu); })
      .def("judge", [](Probe& probe) { return probe.neighbourhood->judge() != SearchState::kRefused; })
      .def("judged", [](Probe& probe) { return probe.search.pending().standing(); })
      .def("accept", [](Probe& probe) { probe.neighbourhood->accept(); })
      .def("replay",
           [](Probe& probe) {
             Move move;
             probe.search.state.copy_pending(move);
             probe.search.state.undo();
             probe.search.state.make(move);
           })
      .def("pending",
           [](Probe& probe) {
             const Int* values = probe.search.state.evaluate().values();
             return Values(values, values + probe.search.network.decisions);
           })
      .def("committed", [](Probe& probe) { return probe.search.state.copy_committed(); })
      .def("best", [](Probe& probe) { return probe.search.copy_best(); });
}

}  // namespace

void bind_contracts(nb::module_& module) {
  module.def("invariant_names", &invariant_names);
  module.def("neighbourhood_names", &defined_names<NeighbourhoodFactory>);
  module.def("strategy_names", &defined_names<StrategyFactory>);
  bind_state(module);
  bind_probe(module);
}

}  // namespace noodle
