// Comparisons, which are 1 when true and 0 when false.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

Range truth(bool surely, bool possibly) { return {surely, possibly}; }

struct Equal : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return values[node.a] == values[node.b];
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    return truth(a.fixed() && a == b, overlap(a, b).size() > 0);
  }
};

struct NotEqual : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return values[node.a] != values[node.b];
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    return truth(overlap(a, b).size() == 0, !(a.fixed() && a == b));
  }
};

struct AtMost : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return values[node.a] + node.k <= values[node.b];
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    return truth(a.high + node.k <= b.low, a.low + node.k <= b.high);
  }
};

const Op defined[] = {define_invariant<Equal>("equal", Op::Equal),
                      define_invariant<NotEqual>("not_equal", Op::NotEqual),
                      define_invariant<AtMost>("at_most", Op::AtMost)};

}  // namespace
}  // namespace noodle
