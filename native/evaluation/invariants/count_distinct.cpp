// How many values occur among some items.
#include "evaluation/invariants/counting.hpp"

namespace noodle {
namespace {

Int distinct(const Values& sorted) {
  Int count = 0;
  for (size_t i = 0; i < sorted.size(); ++i) count += i == 0 || sorted[i] != sorted[i - 1];
  return count;
}

struct CountDistinct final : Counting {
  using Counting::Counting;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return distinct(sorted(network, node, values));
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const Values& fixed = sorted(network, node, ranges);
    const Int known = distinct(fixed);
    return {std::max<Int>(known, node.count > 0), known + node.count - Int(fixed.size())};
  }

  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    const Range values = e.network.hull_of_operands(node, e.reach);
    if (Wide(values.size()) * node.count > 10'000'000) throw Encoder::TooLarge();
    Affine count;
    for (Int value = values.low; value <= values.high; ++value)
      count.add(e.number(e.lies_in(encode_count(e, node, value), at_least(1))));
    return count;
  }

  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    const bool fewer = wanted.high < now;
    int32_t item = movable_item(node, aimer, [&](Int value) { return (copies(node, value) == 1) == fewer; });
    if (item < 0) item = movable_item(node, aimer, [](Int) { return true; });
    return move_to(item, aimer, [&](Int value) { return (copies(node, value) > 0) == fewer; });
  }

  Int worth(const Node&, Int, Int copies) const override { return copies == 0; }
  Int delta(const Edge& edge, Int before, Int after, Int&) override {
    return move_item(*this, edge, before, after);
  }
};

const Op defined = define_invariant<CountDistinct>("count_distinct", Op::CountDistinct);

}  // namespace
}  // namespace noodle
