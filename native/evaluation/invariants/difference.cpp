// How far two values are from being equal, or from being in order.
#include "evaluation/invariant.hpp"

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
};

const Op defined[] = {define_invariant<Gap>("gap", Op::Gap), define_invariant<Excess>("excess", Op::Excess)};

}  // namespace
}  // namespace noodle
