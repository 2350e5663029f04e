#include "evaluation/sweep.hpp"

#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr int32_t kMostOperands = 8;

// A comparison for equality is left out, as the evaluator may flip it in place.
bool is_plain(const Node& node) {
  using enum Op;
  constexpr Op kPlain[] = {Sum, Product, Gap, Excess, AtMost, If, Least, Greatest, Lookup, Distance};
  return std::ranges::count(kPlain, node.op) && node.count <= kMostOperands;
}

}  // namespace

Sweep::Sweep(const Network& network)
    : network_(network), covered_(network.nodes.size()), first_reader_(network.nodes.size(), INT32_MAX) {
  for (int32_t id : network.order) {
    const Node& node = network.nodes[id];
    covered_[id] = is_plain(node);
    network.each_input(node, [&](int32_t input) {
      covered_[id] &= covered_[input] || network.is_free(input) || network.nodes[input].op == Op::Constant;
    });
    if (!covered_[id]) continue;
    network.each_input(node, [&](int32_t input) {
      first_reader_[input] = std::min(first_reader_[input], int32_t(steps_.size()));
    });
    steps_.push_back(step_for(id));
  }
  std::vector<char> is_in_hull(network.variables);
  for (int32_t id : network.order)
    if (network.nodes[id].op == Op::Hull)
      for (const Operand& element : network.operands_of(network.nodes[id])) is_in_hull[element.node] = 1;
  for (Step& step : steps_)
    step.is_read_beyond = (step.node < network.variables && is_in_hull[step.node]) ||
                          !std::ranges::all_of(network.readers_of(step.node),
                                               [&](const Edge& edge) { return covers(edge.node); });
}

Sweep::Step Sweep::step_for(int32_t id) const {
  const Node& node = network_.nodes[id];
  const auto items = network_.operands_of(node);
  if (node.count == 2 && node.op == Op::Greatest)
    return {Step::Greater, false, id, items[0].node, items[1].node};
  if (node.count == 2 && node.op == Op::Sum && items[0].weight == 1 && items[1].weight == 1)
    return {Step::Add, false, id, items[0].node, items[1].node, node.k};
  if (node.op == Op::Lookup) {
    const Access& access = network_.accesses[node.detail];
    if (access.b.stride == 0 && access.a.stride == 1 && access.a.range.covers(network_.bounds[node.a]))
      return {Step::Read, false, id, node.a, node.a, node.k - access.a.range.low, access.table->cells.data()};
  }
  return {Step::Other, false, id, id, id};
}

Int Sweep::other(int32_t id, const Int* values) const {
  const Node& node = network_.nodes[id];
  return node.op == Op::Lookup ? network_.looked_up(node, values) : compute(network_, node, values);
}

}  // namespace noodle
