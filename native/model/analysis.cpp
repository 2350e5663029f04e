#include "model/analysis.hpp"

#include <numeric>

#include "model/recurrences.hpp"

namespace noodle {
namespace {

// Depth first without recursion: a chain of derived variables can be as long as the instance.
void order_inputs_first(Network& network, const std::vector<Origin>& origins) {
  enum : char { Unseen, Open, Done };
  std::vector<char> state(network.nodes.size(), Unseen);
  std::vector<int32_t> stack;
  network.order.clear();
  for (int32_t root = 0; root < int32_t(network.nodes.size()); ++root) {
    for (stack.push_back(root); !stack.empty();) {
      const int32_t id = stack.back();
      Node& node = network.nodes[id];
      if (state[id] == Unseen) {
        state[id] = Open;
        network.each_input(node, [&](int32_t input) {
          if (state[input] == Open)
            throw ModelError("a derived variable depends on itself, whatever the values of the variables",
                             origins.empty() ? 0 : origins[id].line);
          if (state[input] == Unseen) stack.push_back(input);
        });
        continue;
      }
      stack.pop_back();
      if (state[id] == Done) continue;
      state[id] = Done;
      node.level = 0;
      network.each_input(node,
                         [&](int32_t in) { node.level = std::max(node.level, network.nodes[in].level + 1); });
      network.levels = std::max(network.levels, node.level + 1);
      network.order.push_back(id);
    }
  }
}

std::string shown(Range range) { return std::to_string(range.low) + ".." + std::to_string(range.high); }

void check_indices(const Network& network, const Node& node, int line) {
  const Access& access = network.accesses[node.detail];
  for (const auto& [index, axis] : {std::pair{node.a, access.a}, std::pair{node.b, access.b}}) {
    const Range range = network.bounds[index];
    // Its bounds hold 0 for the sake of loops, which are violations anyway.
    if (network.nodes[index].op == Op::Recurrent) continue;
    if (!axis.range.holds(range.low) || !axis.range.holds(range.high))
      throw ModelError("an index of " + access.name + " can take the values " + shown(range) +
                           ", but must lie in " + shown(axis.range) +
                           "; narrow the domain, or guard the element with if(...)",
                       line);
  }
}

void bound_all(Network& network, std::vector<Origin>& origins) {
  network.bounds.resize(network.nodes.size());
  for (const Array& array : network.arrays)
    if (array.domain >= 0)
      std::fill_n(network.bounds.begin() + array.first, array.size,
                  array.of_sets ? Range{0, 1} : network.domains[array.domain].range);
  for (const ListArray& own : network.lists)
    for (int part = 0; part < ListArray::kParts; ++part)
      std::fill(&network.bounds[0] + own.cell(part, 0), &network.bounds[0] + own.cell(part + 1, 0),
                own.range(part));
  for (int32_t id : network.order) {
    const Node& node = network.nodes[id];
    if (node.op == Op::Decision) continue;
    if (node.op == Op::Recurrence) bound_recurrence(network, network.recurrences[node.detail]);
    const bool indexes = node.op >= Op::Lookup && node.op <= Op::Element;
    if (indexes && !origins[id].guarded) check_indices(network, node, origins[id].line);
    Range range = bound(network, node, network.bounds.data());
    if (range.magnitude() > kLargest) range = check_inputs(network, id, origins);
    network.bounds[id] = range;
  }
}

// A term of weight 0 still counts in a constraint's scope, but need never be evaluated.
template <class Visit>
void each_live_input(const Network& network, const Node& node, Visit visit) {
  for (int32_t input : {node.a, node.b, node.c})
    if (input >= 0) visit(Operand{input, 1});
  for (const Operand& operand : network.operands_of(node))
    if (operand.weight != 0) visit(operand);
}

void drop_unread(Network& network) {
  std::vector<char> live(network.nodes.size());
  live[network.objective] = live[network.tie_break] = 1;
  std::fill_n(live.begin(), network.decisions, 1);
  for (const ConstraintType& type : network.types) live[type.total] = 1;
  for (const Constraint& constraint : network.constraints) live[constraint.node] = 1;  // a total may be fixed
  for (const Recurrence& own : network.recurrences)
    for (int32_t variable : own.variables) live[variable] |= network.nodes[variable].op == Op::Recurrent;
  for (auto id = network.order.rbegin(); id != network.order.rend(); ++id)
    if (live[*id]) each_live_input(network, network.nodes[*id], [&](Operand input) { live[input.node] = 1; });
  std::erase_if(network.order, [&](int32_t id) { return !live[id] || network.is_free(id); });
}

template <class Visit>
void each_outer_input(const Network& network, const Node& recurrence, Visit visit) {
  for (int32_t id : network.recurrences[recurrence.detail].inner)
    network.each_input(network.nodes[id], [&](int32_t input) {
      const Node& read = network.nodes[input];
      const bool is_own =
          read.op == Op::Recurrent ? read.detail == recurrence.detail : network.is_inner(input);
      if (!is_own && read.op != Op::Constant && read.op != Op::Hull) visit(input, id);
    });
}

void link_readers(Network& network) {
  const auto each_edge = [&](auto visit) {
    for (int32_t id : network.order) {
      const Node& node = network.nodes[id];
      if (node.op == Op::Hull) continue;
      if (node.op == Op::Recurrence) {
        each_outer_input(network, node,
                         [&](int32_t input, int32_t inner) { visit(input, Edge{id, Edge::Inner, inner}); });
        continue;
      }
      const Edge::Kind kind = operation(node).listens(network, node);
      each_live_input(network, node, [&](Operand input) {
        const Op op = network.nodes[input.node].op;
        if (op == Op::Constant || op == Op::Hull || op == Op::Scatter) return;
        const bool compares = node.op == Op::Equal || node.op == Op::NotEqual;
        const Node& other = network.nodes[compares ? node.a + node.b - input.node : id];
        if (compares && other.op == Op::Constant)
          visit(input.node, Edge{id, Edge::Test, other.k});
        else
          visit(input.node, Edge{id, kind, input.weight});
      });
    }
  };
  network.edge_start.assign(network.nodes.size() + 1, 0);
  each_edge([&](int32_t input, Edge) { ++network.edge_start[input + 1]; });
  std::partial_sum(network.edge_start.begin(), network.edge_start.end(), network.edge_start.begin());
  network.edges.resize(network.edge_start.back());
  std::vector<int32_t> filled = network.edge_start;
  each_edge([&](int32_t input, Edge edge) { network.edges[filled[input]++] = edge; });
}

// A node's edges to one sum lie side by side, and can be one.
void merge_additions(Network& network) {
  size_t kept = 0;
  for (size_t node = 0; node < network.nodes.size(); ++node) {
    const size_t first = kept;
    for (const Edge edge : network.readers_of(int32_t(node))) {
      Edge* const last = kept > first ? &network.edges[kept - 1] : nullptr;
      Int weight;
      if (last && edge.kind == Edge::Add && last->node == edge.node &&
          !__builtin_add_overflow(last->weight, edge.weight, &weight))
        last->weight = weight;
      else
        network.edges[kept++] = edge;
    }
    network.edge_start[node] = int32_t(first);
  }
  network.edges.resize(kept);
  network.edge_start.back() = int32_t(kept);
}

void order_tests(Network& network) {
  const auto key = [](const Edge& edge) {
    return std::pair{edge.kind == Edge::Test, edge.kind == Edge::Test ? edge.weight : 0};
  };
  for (size_t node = 0; node < network.nodes.size(); ++node) {
    const auto first = network.edges.begin() + network.edge_start[node],
               last = network.edges.begin() + network.edge_start[node + 1];
    if (!std::ranges::is_sorted(first, last, {}, key)) std::ranges::stable_sort(first, last, {}, key);
  }
}

void mark_read(Network& network) {
  network.is_read.resize(network.variables);
  for (int32_t v = 0; v < network.variables; ++v)
    network.is_read[v] = !network.readers_of(v).empty() || v == network.objective;
  for (const Recurrence& own : network.recurrences)
    for (int32_t variable : own.variables)
      network.is_read[variable] |= network.nodes[variable].op == Op::Recurrent;
  for (int32_t id : network.order)
    if (network.nodes[id].op == Op::Hull)
      for (const Operand& element : network.operands_of(network.nodes[id])) network.is_read[element.node] = 1;
}

void link(Network& network) {
  drop_unread(network);
  link_readers(network);
  merge_additions(network);
  order_tests(network);
  mark_read(network);
  network.constraint_at.assign(network.nodes.size(), -1);
  for (size_t i = 0; i < network.constraints.size(); ++i)
    network.constraint_at[network.constraints[i].node] = int32_t(i);
}

}  // namespace

void analyse(Network& network, std::vector<Origin> origins) {
  order_inputs_first(network, origins);
  bound_all(network, origins);
  if (network.has_range_checks) {
    order_inputs_first(network, origins);
    try_range_checks(network);
  }
  link(network);
}

void reorder(Network& network) {
  order_inputs_first(network, {});
  for (int32_t id : network.order) {
    Node& node = network.nodes[id];
    if (node.op == Op::Decision || network.is_inner(id)) continue;
    const Range range = bound(network, node, network.bounds.data());
    network.bounds[id] =
        overlap(range, network.bounds[id]).size() > 0 ? overlap(range, network.bounds[id]) : range;
    const bool has_own_value =
        node.op != Op::Hull && node.op != Op::Bucket && node.op != Op::OnSets && node.op != Op::Recurrent;
    if (range.fixed() && has_own_value) node = {.op = Op::Constant, .k = range.low};
  }
  link(network);
}

}  // namespace noodle
