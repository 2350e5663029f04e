// The product of two values.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

struct Product : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return values[node.a] * values[node.b];
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    const auto [low, high] =
        std::minmax({Wide(a.low) * b.low, Wide(a.low) * b.high, Wide(a.high) * b.low, Wide(a.high) * b.high});
    return range_or_overflow(low, high);
  }
  static Slope slope(const Network& network, const Node& node, int32_t place) {
    const Range other = network.bounds[place ? node.a : node.b];
    return slope_of(other.high > 0, other.low < 0);
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    for (const auto& [own, other] : {std::pair{node.a, node.b}, std::pair{node.b, node.a}}) {
      if (!wanted.holds(0)) p.exclude(own, 0);
      if (const Range by = p[other]; by.fixed() && by.low != 0)
        p.restrict(own, divided(wanted, by.low));
      else if (by.low >= 0 && by.high > 0 && p[own].low >= 0)
        p.restrict(own, {ceiling_divide(wanted.low, by.high),
                         by.low ? floor_divide(wanted.high, by.low) : kLargest});
    }
  }
  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    for (const auto& [own, other] : {std::pair{node.a, node.b}, std::pair{node.b, node.a}})
      if (e.reach[other].fixed()) return e.value(own) * e.reach[other].low;
    const Affine result = e.variable(e.range(id));
    e.post("int_prod", e.field("target", result) + e.field("exprs", e.simple(node.a)) +
                           e.field("exprs", e.simple(node.b)));
    return result;
  }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    const auto by = [&](int32_t own, int32_t other) {
      Int factor = values_[other];
      // Where both are 0, both must move.
      if (factor == 0 && (values_[own] != 0 || !aimer.want(other, exactly(factor = 1)))) return false;
      const Range range = divided(wanted, factor);
      return aimer.want(own,
                        range.size() > 0 ? range : exactly(aimer.random.below(2) ? range.low : range.high));
    };
    return aimer.either([&] { return by(node.a, node.b); }, [&] { return by(node.b, node.a); });
  }
};

const Op defined = define_invariant<Product>("product", Op::Product);

}  // namespace
}  // namespace noodle
