// Division that rounds down, and its remainder. Both are 0 where the divisor is.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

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
};

const Op defined[] = {define_invariant<Divide>("divide", Op::Divide),
                      define_invariant<Modulo>("modulo", Op::Modulo)};

}  // namespace
}  // namespace noodle
