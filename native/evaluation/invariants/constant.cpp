// A number known at load.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

struct Constant : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node& node, const Int*) { return node.k; }
  static Range bound(const Network&, const Node& node, const Range*) {
    return range_or_overflow(node.k, node.k);
  }
};

const Op defined = define_invariant<Constant>("constant", Op::Constant);

}  // namespace
}  // namespace noodle
