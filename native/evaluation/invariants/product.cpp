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
};

const Op defined = define_invariant<Product>("product", Op::Product);

}  // namespace
}  // namespace noodle
