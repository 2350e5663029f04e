#include "model/bottleneck.hpp"

#include <cmath>
#include <utility>

namespace noodle {
namespace {

constexpr size_t kFewestTerms = 3;

// The one operand that can vary, or that of a sum which spans at least half of its range.
std::optional<Operand> leading_operand(const Network& network, const Node& node) {
  if (node.op != Op::Sum && node.op != Op::Least && node.op != Op::Greatest) return {};
  std::optional<Operand> leader;
  double widest = 0, whole = 0;
  for (Operand item : network.operands_of(node)) {
    if (node.op != Op::Sum) item.weight = 1;
    const double span = std::abs(double(item.weight)) * double(network.bounds[item.node].size() - 1);
    whole += span;
    if (span > widest) widest = span, leader = item;
  }
  return widest >= (node.op == Op::Sum ? whole / 2 : whole) ? leader : std::nullopt;
}

// Past copies, and the bounds that presolve puts on a dependent.
int32_t original_of(const Network& network, int32_t id) {
  for (;;) {
    const Node& node = network.nodes[id];
    const std::optional<Operand> leader = leading_operand(network, node);
    if (!leader || (node.op == Op::Sum && (node.count != 1 || node.k != 0 || leader->weight != 1))) return id;
    id = leader->node;
  }
}

}  // namespace

std::optional<Bottleneck> find_bottleneck(const Network& network) {
  Bottleneck found{.terms = {}, .sign = network.sense};
  int32_t top = network.objective;
  while (const std::optional<Operand> leader = leading_operand(network, network.nodes[top]))
    top = leader->node, found.sign *= leader->weight < 0 ? -1 : 1;
  const Op worst = found.sign > 0 ? Op::Greatest : Op::Least;
  std::vector<char> is_seen(network.nodes.size());
  for (std::vector<int32_t> open{top}; !open.empty();) {
    const int32_t id = open.back();
    open.pop_back();
    if (network.bounds[id].fixed() || std::exchange(is_seen[id], 1)) continue;
    if (const Node& node = network.nodes[original_of(network, id)]; node.op == worst)
      for (const Operand& item : network.operands_of(node)) open.push_back(item.node);
    else
      found.terms.push_back(id);
  }
  return found.terms.size() >= kFewestTerms ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace noodle
