// A choice between two values.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

struct If : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int* values) {
    return values[values[node.c] ? node.a : node.b];
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Range a = ranges[node.a], b = ranges[node.b], test = ranges[node.c];
    return !test.holds(0) ? a : test.fixed() ? b : hull(a, b);
  }
  static Slope slope(const Network& network, const Node& node, int32_t place) {
    const Range a = network.bounds[node.a], b = network.bounds[node.b];
    return place < 2 ? Rises : slope_of(a.high > b.low, a.low < b.high);
  }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    if (overlap(p[node.a], wanted).size() == 0) p.restrict(node.c, exactly(0));
    if (overlap(p[node.b], wanted).size() == 0) p.exclude(node.c, 0);
    if (p[node.c].fixed()) p.restrict(p[node.c].low ? node.a : node.b, wanted);
  }
  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    const Literal test = e.truth(node.c);
    if (test == Encoder::kTrue || test == ~Encoder::kTrue)
      return e.value(test == Encoder::kTrue ? node.a : node.b);
    const Affine yes = e.value(node.a), no = e.value(node.b);
    if (yes.terms.empty() && no.terms.empty()) return no + e.number(test) * (yes.constant - no.constant);
    const Affine result = e.variable(e.range(id));
    e.under(test, [&] { e.linear(result - yes, exactly(0)); });
    e.under(~test, [&] { e.linear(result - no, exactly(0)); });
    return result;
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    const Literal test = e.truth(node.c);
    e.under(test, [&] { e.require(node.a, wanted); });
    e.under(~test, [&] { e.require(node.b, wanted); });
    return true;
  }
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    const bool test = values_[node.c];
    const int32_t taken = test ? node.a : node.b, other = test ? node.b : node.a;
    const auto turn = [&] {
      const bool is_closer =
          outside(values_[other], wanted.low, wanted.high) < outside(now, wanted.low, wanted.high);
      if (!is_closer && !aimer.want(other, wanted)) return false;
      aimer.all_the_way = true;
      return aimer.want(node.c, exactly(!test));
    };
    return aimer.either([&] { return aimer.want(taken, wanted); }, turn);
  }
};

const Op defined = define_invariant<If>("if", Op::If);

}  // namespace
}  // namespace noodle
