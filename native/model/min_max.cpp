#include "model/min_max.hpp"

namespace noodle {

std::optional<MinMax> find_min_max(const Network& network) {
  const Node* objective = &network.nodes[network.objective];
  while (objective->op == Op::Sum && objective->count == 1 && objective->k == 0 &&
         network.operands[objective->first].weight == 1)
    objective = &network.nodes[network.operands[objective->first].node];
  if (network.sense < 0 || objective->op != Op::Greatest) return {};
  MinMax found;
  std::vector<char> under(network.decisions);
  for (const Operand& item : network.operands_of(*objective)) {
    if (network.nodes[item.node].op == Op::Constant) continue;
    if (item.node >= network.decisions || network.is_cell(item.node)) return MinMax{};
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
