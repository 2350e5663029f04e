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
};

const Op defined = define_invariant<If>("if", Op::If);

}  // namespace
}  // namespace noodle
