// increasing: the total by which items exceed the ones after them.
#include "evaluation/invariant.hpp"
#include "model/grounder.hpp"

namespace noodle {
namespace {

struct Increasing : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const auto items = network.operands_of(node);
    Int total = 0;
    for (size_t i = 1; i < items.size(); ++i)
      total += std::max<Int>(0, values[items[i - 1].node] - values[items[i].node]);
    return total;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return range_or_overflow(0, Wide(node.count) * network.hull_of_operands(node, ranges).size());
  }

  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    const auto items = e.network.operands_of(node);
    for (size_t i = 1; wanted.high == 0 && i < items.size(); ++i)
      e.linear(e.value(items[i].node) - e.value(items[i - 1].node), at_least(0));
    return wanted.high == 0;
  }
};

const Op op = define_invariant<Increasing>("increasing");

const bool defined = define_constraint("increasing", [](Grounder& grounder, const Term& term) {
  grounder.post(grounder.over({.op = op}, grounder.list(term[0])));
});

}  // namespace
}  // namespace noodle
