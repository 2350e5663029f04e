#include "model/min_max.hpp"

namespace noodle {

std::optional<MinMax> find_min_max(const Network& network) {
  const Node* objective = &network.nodes[network.objective];
  // Past copies, and the bounds that presolve puts on a dependent.
  const auto is_constant = [&](Operand item) { return network.nodes[item.node].op == Op::Constant; };
  for (;;) {
    const auto items = network.operands_of(*objective);
    const bool is_copy =
        objective->op == Op::Sum && items.size() == 1 && objective->k == 0 && items[0].weight == 1;
    const bool is_capped = objective->op == Op::Least && items.size() == 2 && is_constant(items[1]);
    if (!is_copy && !is_capped) break;
    objective = &network.nodes[items[0].node];
  }
  if (network.sense < 0 || objective->op != Op::Greatest) return {};
  MinMax found;
  std::vector<char> under(network.decisions);
  for (const Operand& item : network.operands_of(*objective)) {
    if (is_constant(item)) continue;
    if (!network.is_free(item.node) || network.is_cell(item.node)) return MinMax{};
    found.variables.push_back(item.node);
    under[item.node] = 1;
  }
  for (const Array& array : network.arrays) {
    const auto fits = [&](const Array& other) {
      if (other.domain != array.domain) return true;
      return std::count(under.begin() + other.first, under.begin() + other.first + other.size, 1) ==
             other.size;
    };
    if (array.domain >= 0 && array.size > 0 && std::ranges::all_of(network.arrays, fits))
      found.domain = array.domain;
  }
  return found;
}

}  // namespace noodle
