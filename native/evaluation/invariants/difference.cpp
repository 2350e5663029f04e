// How far two values are from being equal, or from being in order.
#include "evaluation/invariants/gaps.hpp"

namespace noodle {
namespace {

struct Gap : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return std::abs(values[node.a] - values[node.b]);
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    return range_or_overflow(std::max({Int(0), a.low - b.high, b.low - a.high}),
                             std::max(a.high - b.low, b.high - a.low));
  }
  static Slope slope(const Network& network, const Node& node, int32_t place) {
    const Range own = network.bounds[place ? node.b : node.a],
                other = network.bounds[place ? node.a : node.b];
    return slope_of(own.high > other.low, own.low < other.high);
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    const Range a = p[node.a], b = p[node.b];
    const bool never_below = a.low - b.high > -wanted.low, never_above = a.high - b.low < wanted.low;
    narrow_gap(p, node.a, node.b,
               {never_below ? wanted.low : -wanted.high, never_above ? -wanted.low : wanted.high});
  }
  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    const Affine gap = e.value(node.a) - e.value(node.b);
    const Range own = e.range(gap);
    return own.low >= 0 ? gap : own.high <= 0 ? gap * -1 : e.greatest({gap, gap * -1}, e.range(id));
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    if (wanted.low > e.reach[&node - e.network.nodes.data()].low) return false;
    return require_gap(e, node.a, node.b, {-wanted.high, wanted.high}), true;
  }
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    const Int a = values_[node.a], b = values_[node.b];
    const bool crosses = now == 0 ? aimer.random.below(2) : wanted.low > 0 && aimer.random.below(4) == 0;
    const Range gap = (a > b) != crosses ? wanted : negated(wanted);
    return aimer.either([&] { return aimer.want(node.a, gap + exactly(b)); },
                        [&] { return aimer.want(node.b, negated(gap) + exactly(a)); });
  }
};

struct Excess : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return std::max<Int>(0, values[node.a] + node.k - values[node.b]);
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    return range_or_overflow(std::max<Int>(0, a.low + node.k - b.high),
                             std::max<Int>(0, a.high + node.k - b.low));
  }
  static Slope slope(const Network&, const Node&, int32_t place) { return place ? Falls : Rises; }
  static Range gap(const Node& node, Range wanted) {
    return {wanted.low > 0 ? wanted.low - node.k : -kLargest, wanted.high - node.k};
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    narrow_gap(p, node.a, node.b, gap(node, wanted));
  }
  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    return e.greatest({{}, e.value(node.a) - e.value(node.b) + Affine{node.k}}, e.range(id));
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    return require_gap(e, node.a, node.b, gap(node, wanted)), true;
  }
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    return now > wanted.high ? aimer.want_order(node.a, node.k - wanted.high, node.b)
                             : aimer.want_order(node.b, wanted.low - node.k, node.a);
  }
};

const Op defined[] = {define_invariant<Gap>("gap", Op::Gap), define_invariant<Excess>("excess", Op::Excess)};

}  // namespace
}  // namespace noodle
