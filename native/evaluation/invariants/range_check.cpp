// Passes a value on, and refuses one that could make its reader overflow.
#include "evaluation/invariant.hpp"
#include "model/analysis.hpp"

namespace noodle {
namespace {

struct RangeCheck : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const auto& limit = network.detail<RangeLimit>(node);
    if (std::abs(values[node.a]) > limit.magnitude) refuse_overflow(limit.line);
    return values[node.a];
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return capped(ranges[node.a], network.detail<RangeLimit>(node).magnitude);
  }
  static Affine encode(Encoder& e, int32_t id) { return e.value(e.network.nodes[id].a); }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    return aimer.want(node.a, wanted);
  }
};

const Op defined = define_invariant<RangeCheck>("range_check", Op::RangeCheck);

}  // namespace
}  // namespace noodle
