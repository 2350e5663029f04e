// A weighted sum.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

struct Sum : Invariant {
  using Invariant::Invariant;
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Add; }

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    Int sum = node.k;
    for (const Operand& operand : network.operands_of(node)) sum += operand.weight * values[operand.node];
    return sum;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    Wide low = node.k, high = node.k, reach = std::abs(node.k);
    for (const Operand& operand : network.operands_of(node)) {
      const Range x = ranges[operand.node];
      const Wide weight = operand.weight;
      low += weight * (weight < 0 ? x.high : x.low);
      high += weight * (weight < 0 ? x.low : x.high);
      reach += Wide(std::abs(operand.weight)) * x.magnitude();  // partial sums must fit too
      if (reach > kLargest) return kOverflow;
    }
    return range_or_overflow(low, high);
  }
};

const Op defined = define_invariant<Sum>("sum", Op::Sum);

}  // namespace
}  // namespace noodle
