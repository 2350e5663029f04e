#include "evaluation/sets/penalties.hpp"

#include <algorithm>

namespace noodle {
namespace {

// For each cell of a rule, whether its element surely is a member, and whether it may be.
struct Cells {
  std::vector<char> surely, maybe;
};

Int cover_penalty(const SetRule& rule, const Cells& cells) {
  Int total = 0;
  for (size_t element = 0; element < size_t(rule.width); ++element) {
    Int least = 0, most = 0;
    for (size_t cell = element; cell < cells.surely.size(); cell += rule.width)
      least += cells.surely[cell], most += cells.maybe[cell];
    if (rule.kind == SetRule::AllDisjoint)
      total += std::max<Int>(0, least - 1);
    else
      total += rule.weights[element] ? std::max<Int>(0, least - 1) + (most == 0) : least;
  }
  return total;
}

Int drops_needed(const SetRule& rule, const Cells& cells) {
  Values weights;
  for (int32_t element = 0; element < rule.width; ++element)
    if (cells.surely[element]) weights.push_back(rule.weights[element]);
  std::ranges::sort(weights);
  Int load = 0;
  return std::ranges::count_if(weights, [&](Int weight) { return (load += weight) > rule.limit; });
}

Int overlap_penalty(const SetRule& rule, const Cells& cells) {
  std::vector<std::vector<int32_t>> earlier_holders(rule.width);
  Values shared;
  Int total = 0;
  for (int32_t set = 0; set < int32_t(rule.sets.size()); ++set) {
    shared.assign(set, 0);
    for (int32_t element = 0; element < rule.width; ++element) {
      if (!cells.surely[set * rule.width + element]) continue;
      for (int32_t other : earlier_holders[element]) total += ++shared[other] > rule.limit;
      earlier_holders[element].push_back(set);
    }
  }
  return total;
}

// Exact where every cell is decided.
template <class RangeOf>
Int least_penalty(const Network& network, const Node& node, RangeOf range_of) {
  thread_local Cells cells;
  cells.surely.clear();
  cells.maybe.clear();
  for (const Operand& cell : network.operands_of(node)) {
    const Range range = range_of(cell.node);
    cells.surely.push_back(char(range.low));
    cells.maybe.push_back(char(range.high));
  }
  const SetRule& rule = network.set_rules[node.detail];
  switch (rule.kind) {
    case SetRule::AllDisjoint:
    case SetRule::Partition: return cover_penalty(rule, cells);
    case SetRule::Cardinality:
      return outside(rule.limit, std::ranges::count(cells.surely, 1), std::ranges::count(cells.maybe, 1));
    case SetRule::MaxWeightedSum: return drops_needed(rule, cells);
    case SetRule::MaxIntersect: return overlap_penalty(rule, cells);
    case SetRule::Formula: break;
  }
  return formula_penalty(rule.gates, 0, [&](Gate literal) -> Int {
    return literal.kind == Gate::In ? !cells.maybe[literal.detail] : cells.surely[literal.detail];
  });
}

}  // namespace

Int set_penalty(const Network& network, const Node& node, const Int* values) {
  return least_penalty(network, node, [&](int32_t cell) { return Range{values[cell], values[cell]}; });
}

Range set_penalty_bound(const Network& network, const Node& node, const Range* ranges) {
  const SetRule& rule = network.set_rules[node.detail];
  const Int least = least_penalty(network, node, [&](int32_t cell) { return ranges[cell]; });
  return {least, least + Int(node.count) * Int(rule.sets.size()) + Int(rule.gates.size())};
}

}  // namespace noodle
