#include "model/circuit.hpp"

#include <algorithm>
#include <set>

#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr Int kMostTabulated = 6000;

bool lists_array(const Network& network, const Node& node, const Array& array) {
  if (node.count != array.size) return false;
  int32_t expected = array.first;
  return std::ranges::all_of(network.operands_of(node),
                             [&](Operand item) { return item.node == expected++; });
}

// Each item is the successor of the one before.
bool lists_walk(const Network& network, const Node& node, const Array& array) {
  if (node.count != array.size) return false;
  const auto items = network.operands_of(node);
  for (size_t i = 1; i < items.size(); ++i) {
    const Node& item = network.nodes[items[i].node];
    if (item.op != Op::Element || item.a != items[i - 1].node || item.k != array.first ||
        network.accesses[item.detail].name != array.name ||
        !array.axes[0].range.holds(network.bounds[item.a].low) ||
        !array.axes[0].range.holds(network.bounds[item.a].high))
      return false;
  }
  return true;
}

bool forbids_loop(const Network& network, const Node& node, const Array& array) {
  const auto loop = [&](int32_t variable, int32_t index) {
    return network.nodes[index].op == Op::Constant && variable >= array.first &&
           variable < array.first + array.size &&
           network.nodes[index].k == array.axes[0].range.low + variable - array.first;
  };
  return node.op == Op::Equal && array.size > 1 && (loop(node.a, node.b) || loop(node.b, node.a));
}

std::optional<Circuit> circuit_on(const Network& network, int number) {
  const Array& array = network.arrays[number];
  if (array.domain < 0 || array.of_sets || array.axes.size() != 1 || array.size == 0 ||
      network.domains[array.domain].range != array.axes[0].range)
    return {};
  Circuit circuit{number};
  int shown = 0;
  for (int type = 0; type < int(network.types.size()); ++type) {
    int says = 0;
    for (const Constraint& constraint : network.constraints_of(type)) {
      const Node& node = network.nodes[constraint.node];
      const bool whole = lists_array(network, node, array);
      if (node.op == Op::Circuit && whole)
        says |= Circuit::Tour;
      else if (node.op == Op::AllDifferent && whole)
        says |= Circuit::Permutation;
      else if (node.op == Op::AllDifferent && lists_walk(network, node, array))
        says |= Circuit::Walk;
      else if (forbids_loop(network, node, array))
        says |= Circuit::NoLoops;
      else if (network.bounds[constraint.node].high > 0)
        says |= Circuit::Other;
      if (node.op == Op::RouteCapacity && whole && network.types[type].count == 1) {
        says |= Circuit::Other;
        circuit.load_type = type;
        circuit.routes = &network.detail<Routes>(node);
      }
    }
    circuit.says.push_back(says);
    if (says & Circuit::Other) continue;
    shown |= says;
    circuit.types.push_back(type);
  }
  if (!(shown & Circuit::Tour) && !(shown & Circuit::Permutation && shown & Circuit::Walk)) return {};
  return circuit;
}

// The objective's summands. False where a weight would grow out of range.
bool flatten(const Network& network, int32_t root, std::vector<Operand>& terms) {
  for (std::vector<Operand> stack{{root, network.sense}}; !stack.empty();) {
    const Operand term = stack.back();
    stack.pop_back();
    const Node& node = network.nodes[term.node];
    if (node.op != Op::Sum && node.op != Op::Constant) terms.push_back(term);
    if (node.op != Op::Sum) continue;
    for (Operand part : network.operands_of(node)) {
      if (__builtin_mul_overflow(part.weight, term.weight, &part.weight) || terms.size() > 50'000'000)
        return false;
      if (part.weight != 0) stack.push_back(part);
    }
  }
  return true;
}

// Terms of the form metric[site[I], site[next[I]]], where `site` may be left out.
std::optional<ArcCosts> metric_costs(const Network& network, const Array& array,
                                     const std::vector<Operand>& terms) {
  if (terms.size() != size_t(array.size)) return {};
  ArcCosts costs{{}, Values(array.size, -1), {}, terms[0].weight};
  const Node* first_head = nullptr;
  const Node& first = network.nodes[terms[0].node];
  for (const Operand& term : terms) {
    const Node& node = network.nodes[term.node];
    if (node.op != Op::Distance || term.weight != terms[0].weight || term.weight < 0 ||
        node.detail != first.detail)
      return {};
    const bool forwards = network.nodes[node.a].op == Op::Constant;
    const int32_t tail = forwards ? node.a : node.b, head = forwards ? node.b : node.a;
    const Node& site = network.nodes[head];
    if (!first_head) first_head = &site;
    const Int variable = (site.op == Op::Lookup ? site.a : head) - array.first;
    if (network.nodes[tail].op != Op::Constant || variable < 0 || variable >= array.size ||
        costs.sites[variable] >= 0 || site.op != first_head->op || site.detail != first_head->detail ||
        site.k != first_head->k)
      return {};
    Int expected = array.axes[0].range.low + variable;
    if (site.op == Op::Lookup) {
      const Access& map = network.accesses[site.detail];
      if (map.b.stride != 0 || map.position(expected, 0) < 0) return {};
      expected = map.table->cells[site.k + map.position(expected, 0)];
    }
    const Access& access = network.accesses[node.detail];
    if (network.nodes[tail].k != expected || access.a.range != access.b.range ||
        !access.a.range.holds(expected))
      return {};
    costs.sites[variable] = expected - access.a.range.low;
    costs.metric = access.name;
  }
  return costs;
}

// A term that reads one successor, and no other decision. Its nodes are in order of level.
struct ArcTerm {
  Operand term;
  int32_t variable = -1;  // none if it is constant
  std::set<std::pair<int32_t, int32_t>> nodes;
};

std::optional<ArcTerm> as_arc_term(const Network& network, const Array& array, Operand term) {
  ArcTerm found{term, -1, {{network.nodes[term.node].level, term.node}}};
  for (std::vector<int32_t> stack{term.node}; !stack.empty();) {
    const int32_t id = stack.back();
    stack.pop_back();
    if (network.nodes[id].op == Op::Element) return {};
    if (id < network.decisions) {
      if (found.variable >= 0 || id < array.first || id >= array.first + array.size) return {};
      found.variable = id;
    }
    network.each_input(network.nodes[id], [&](int32_t input) {
      if (found.nodes.emplace(network.nodes[input].level, input).second) stack.push_back(input);
    });
  }
  return found;
}

std::optional<ArcCosts> tabulated_costs(const Network& network, const Array& array,
                                        const std::vector<Operand>& terms) {
  const Int n = array.size;
  if (n > kMostTabulated) return {};
  ArcCosts costs{{}, {}, Values(n * n)};
  Values values(network.nodes.size());
  for (const Operand& term : terms) {
    const ArcTerm arc = *as_arc_term(network, array, term);
    for (Int to = 0; arc.variable >= 0 && to < n; ++to) {
      for (const auto& [level, id] : arc.nodes)
        values[id] = id == arc.variable ? array.axes[0].range.low + to
                                        : compute(network, network.nodes[id], values.data());
      costs.matrix[(arc.variable - array.first) * n + to] += term.weight * values[term.node];
    }
  }
  // Every tour has n arcs, so raising all costs to zero or more changes no comparison.
  const Int lowest = std::min<Int>(0, std::ranges::min(costs.matrix));
  for (Int& cost : costs.matrix) cost -= lowest;
  return costs;
}

}  // namespace

std::optional<Circuit> find_circuit(const Network& network) {
  for (int array = 0; array < int(network.arrays.size()); ++array)
    if (auto circuit = circuit_on(network, array)) return circuit;
  return {};
}

std::optional<ArcCosts> find_arc_costs(const Network& network, const Circuit& circuit) {
  const Array& array = network.arrays[circuit.array];
  std::vector<Operand> terms;
  if (!flatten(network, network.objective, terms)) return {};
  if (auto costs = metric_costs(network, array, terms)) return costs;
  const bool whole =
      std::erase_if(terms, [&](Operand term) { return !as_arc_term(network, array, term); }) == 0;
  if (terms.empty() && !whole) return {};
  auto costs = metric_costs(network, array, terms);
  if (!costs) costs = tabulated_costs(network, array, terms);
  if (!costs) return {};
  costs->whole = whole;
  return costs;
}

}  // namespace noodle
