// Comparisons, which are 1 when true and 0 when false.
#include "evaluation/invariants/gaps.hpp"

namespace noodle {
namespace {

Range truth(bool surely, bool possibly) { return {surely, possibly}; }

// Equal, or with `same` false NotEqual.
template <bool same>
struct Equality : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return (values[node.a] == values[node.b]) == same;
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b];
    const bool surely = a.fixed() && a == b, possibly = overlap(a, b).size() > 0;
    return same ? truth(surely, possibly) : truth(!possibly, !surely);
  }
  static Slope slope(const Network& network, const Node& node, int32_t place) {
    const Range own = network.bounds[place ? node.b : node.a],
                other = network.bounds[place ? node.a : node.b];
    const bool may_meet = other.high > own.low, may_part = other.low < own.high;
    return same ? slope_of(may_meet, may_part) : slope_of(may_part, may_meet);
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    if (wanted.low == same) return p.restrict(node.a, p[node.b]), p.restrict(node.b, p[node.a]);
    if (p[node.a].fixed()) p.exclude(node.b, p[node.a].low);
    if (p[node.b].fixed()) p.exclude(node.a, p[node.b].low);
  }
  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    const Literal equal = e.lies_in(e.value(node.a) - e.value(node.b), exactly(0));
    return e.number(same ? equal : ~equal);
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    if (wanted.low == same) return require_gap(e, node.a, node.b, exactly(0)), true;
    const Range a = e.reach[node.a], b = e.reach[node.b];
    if (b == exactly(a.low) || b == exactly(a.high))
      require_gap(e, node.a, node.b, b.low == a.low ? at_least(1) : at_most(-1));
    else
      e.linear(e.value(node.a) - e.value(node.b), std::array{at_most(-1), at_least(1)});
    return true;
  }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    aimer.all_the_way = true;
    if (wanted.low == same) return aimer.want_equal(node.a, node.b);
    return aimer.either([&] { return aimer.want_other(node.a); }, [&] { return aimer.want_other(node.b); });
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
  static Slope slope(const Network&, const Node&, int32_t place) { return place ? Rises : Falls; }
  static Range gap(const Node& node, Range wanted) {
    return wanted.low ? at_most(-node.k) : at_least(1 - node.k);
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    narrow_gap(p, node.a, node.b, gap(node, wanted));
  }
  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    return e.number(e.lies_in(e.value(node.a) - e.value(node.b), at_most(-node.k)));
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    return require_gap(e, node.a, node.b, gap(node, wanted)), true;
  }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    aimer.all_the_way = true;
    return wanted.low ? aimer.want_order(node.a, node.k, node.b)
                      : aimer.want_order(node.b, 1 - node.k, node.a);
  }
};

const Op defined[] = {define_invariant<Equality<true>>("equal", Op::Equal),
                      define_invariant<Equality<false>>("not_equal", Op::NotEqual),
                      define_invariant<AtMost>("at_most", Op::AtMost)};

}  // namespace
}  // namespace noodle
