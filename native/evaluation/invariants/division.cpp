// Division that rounds down, and its remainder. Both are 0 where the divisor is.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

// The quotient and the remainder.
std::pair<Affine, Affine> encode_division(Encoder& e, const Node& node) {
  const Range dividend = e.range(node.a), divisor = e.range(node.b);
  const Affine a = e.value(node.a), b = e.simple(node.b);
  if (divisor == exactly(0)) return {};
  const Range ranges[] = {dividend, divisor};
  const Affine quotient = e.variable(bound(e.network, {.op = Op::Divide, .a = 0, .b = 1}, ranges));
  Affine product = quotient * divisor.low;
  if (!divisor.fixed()) {
    const Wide most = Wide(dividend.magnitude()) + divisor.magnitude();
    product = e.variable(capped(range_or_overflow(-most, most), kLargest));
    e.post("int_prod", e.field("target", product) + e.field("exprs", quotient) + e.field("exprs", b));
  }
  const Affine rest = e.variable({std::min<Int>(0, divisor.low + 1), std::max<Int>(0, divisor.high - 1)});
  const Literal zero = e.lies_in(b, exactly(0));
  e.under(~zero, [&] { e.linear(a - product - rest, exactly(0)); });
  e.under(zero, [&] { e.linear(quotient, exactly(0)), e.linear(rest, exactly(0)); });
  e.under(e.lies_in(b, at_least(1)), [&] { e.linear(rest, at_least(0)), e.linear(b - rest, at_least(1)); });
  e.under(e.lies_in(b, at_most(-1)), [&] { e.linear(rest, at_most(0)), e.linear(b - rest, at_most(-1)); });
  return {quotient, rest};
}

// The dividends that a positive divisor takes to these quotients.
Range dividends(Range quotients, Int divisor) {
  const auto times = [&](Int x) { return Int(std::clamp<Wide>(Wide(x) * divisor, -kLargest, kLargest + 1)); };
  return {times(quotients.low), times(quotients.high + 1) - 1};
}

struct Divide : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return floor_divide(values[node.a], values[node.b]);
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    if (b.holds(0))
      return b.fixed() ? b : Range{a.low >= 0 && b.low >= 0 ? 0 : -a.magnitude(), a.magnitude()};
    const auto [low, high] = std::minmax({floor_divide(a.low, b.low), floor_divide(a.low, b.high),
                                          floor_divide(a.high, b.low), floor_divide(a.high, b.high)});
    return {low, high};
  }
  static Slope slope(const Network& network, const Node& node, int32_t place) {
    return place == 0 && network.bounds[node.b].low > 0 ? Rises : Either;
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    if (p[node.b].fixed() && p[node.b].low > 0) p.restrict(node.a, dividends(wanted, p[node.b].low));
  }
  static Affine encode(Encoder& e, int32_t id) { return encode_division(e, e.network.nodes[id]).first; }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    return aimer.either(
        [&] { return values_[node.b] > 0 && aimer.want(node.a, dividends(wanted, values_[node.b])); },
        [&] { return aimer.want_other(node.b); });
  }
};

struct Modulo : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return floor_modulo(values[node.a], values[node.b]);
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    if (a.fixed() && b.fixed()) return {floor_modulo(a.low, b.low), floor_modulo(a.low, b.low)};
    return {std::min<Int>(0, b.low + 1), std::max<Int>(0, b.high - 1)};
  }
  static Affine encode(Encoder& e, int32_t id) { return encode_division(e, e.network.nodes[id]).second; }
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    const auto shift = [&] {
      const Int turn = aimer.random.below(2) ? 0 : wanted.low > now ? -values_[node.b] : values_[node.b];
      return aimer.want(node.a, wanted + exactly(values_[node.a] - now + turn));
    };
    return aimer.either(shift, [&] { return aimer.want_other(node.b); });
  }
};

const Op defined[] = {define_invariant<Divide>("divide", Op::Divide),
                      define_invariant<Modulo>("modulo", Op::Modulo)};

}  // namespace
}  // namespace noodle
