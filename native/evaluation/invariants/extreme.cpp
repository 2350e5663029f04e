// The least or the greatest of some values.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

template <class Order>
struct Extreme : Invariant {
  using Invariant::Invariant;
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Extreme; }

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    Int best = values[network.operands[node.first].node];
    for (const Operand& operand : network.operands_of(node))
      best = std::min(best, values[operand.node], Order());
    return best;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    Range best = ranges[network.operands[node.first].node];
    for (const Operand& operand : network.operands_of(node)) {
      const Range x = ranges[operand.node];
      best = {std::min(best.low, x.low, Order()), std::min(best.high, x.high, Order())};
    }
    return best;
  }
};

const Op defined[] = {define_invariant<Extreme<std::less<>>>("least", Op::Least),
                      define_invariant<Extreme<std::greater<>>>("greatest", Op::Greatest)};

}  // namespace
}  // namespace noodle
