// A weighted sum.
#include <set>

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

  static Slope slope(const Network& network, const Node& node, int32_t place) {
    const Int weight = network.operands[node.first + place - 3].weight;
    return slope_of(weight > 0, weight < 0);
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    const Range reach = bound(p.network, node, p.ranges().data());
    const Int room_up = wanted.high - reach.low, room_down = reach.high - wanted.low;
    for (const auto& [input, weight] : p.network.operands_of(node)) {
      if (weight == 0) continue;
      const Range x = p[input];
      const Int up = weight > 0 ? room_up : room_down, down = weight > 0 ? room_down : room_up;
      if (std::min(up, down) >= (x.size() - 1) * std::abs(weight)) continue;
      p.restrict(input, {x.high - down / std::abs(weight), x.low + up / std::abs(weight)});
    }
  }

  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    Affine sum{node.k};
    for (const auto& [input, weight] : e.network.operands_of(node))
      if (e.reach[input].fixed())
        sum.constant += weight * e.reach[input].low;
      else if (weight != 0)
        sum.add(e.value(input), weight);
    if (sum.terms.size() < 3 || !are_exclusive(e, node)) return sum;
    const Affine own = e.variable(e.range(id));
    e.linear(sum - own, exactly(0));
    for (const auto& [input, weight] : e.network.operands_of(node))
      if (!e.reach[input].fixed())
        e.linear(e.number(e.lies_in(own, exactly(node.k + weight))) - e.value(input), exactly(0));
    return own;
  }
  // Tests of different values against one number, with different weights, as in an inverse. At most one
  // holds, so the sum says which; CP-SAT would not find that out.
  static bool are_exclusive(const Encoder& e, const Node& node) {
    const auto terms = e.network.operands_of(node);
    const Node& first = e.network.nodes[terms[0].node];
    if (e.distinct_in.empty() || first.op != Op::Equal || e.distinct_in[first.a] < 0) return false;
    std::set<Int> weights{0}, items;
    return std::ranges::all_of(terms, [&](Operand term) {
      const Node& test = e.network.nodes[term.node];
      return test.op == Op::Equal && test.b == first.b && e.distinct_in[test.a] == e.distinct_in[first.a] &&
             weights.insert(term.weight).second && items.insert(test.a).second;
    });
  }
  // A sum that must be at either end of its reach fixes each of its terms, as in a conjunction.
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    const Range reach = bound(e.network, node, e.reach);
    if (wanted.high != reach.low && wanted.low != reach.high) return false;
    for (const auto& [input, weight] : e.network.operands_of(node))
      if (const Range x = e.reach[input]; weight != 0)
        e.require(input, exactly((weight > 0) == (wanted.high == reach.low) ? x.low : x.high));
    return true;
  }

  // Terms in a random order each go as far as is left to go, or as they can.
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    constexpr int kMostMoved = 12, kMostFailures = 6;
    const auto terms = network_.operands_of(node);
    const bool all_the_way = aimer.all_the_way;
    const size_t stride = terms.size() % 7919 ? 7919 : 1;
    size_t at = aimer.random.below(terms.size());
    int moved = 0, failures = 0;
    for (size_t seen = 0; seen < terms.size() && moved < kMostMoved && failures < kMostFailures; ++seen) {
      const auto [input, weight] = terms[at = (at + stride) % terms.size()];
      aimer.work += seen % 4 == 0;
      const Int x = values_[input], rest = now - weight * x;
      const bool rises = (wanted.low > now) == (weight > 0);
      const Range reach = network_.bounds[input];
      if (weight == 0 || x == (rises ? reach.high : reach.low) || !aimer.may_move(input)) continue;
      Range own = divided(wanted + exactly(-rest), weight);
      if (own.size() == 0) own = exactly(aimer.random.below(2) ? own.low : own.high);
      if (own.holds(x)) continue;
      if (overlap(own, reach).size() == 0) own = exactly(rises ? reach.high : reach.low);
      if (!aimer.want(input, own)) {
        ++failures;
        continue;
      }
      ++moved;
      now = rest + weight * own.nearest(x);
      if (wanted.holds(now) || !all_the_way) return true;
    }
    return moved > 0;
  }
};

const Op defined = define_invariant<Sum>("sum", Op::Sum);

}  // namespace
}  // namespace noodle
