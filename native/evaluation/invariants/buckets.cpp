// Sums by key: each item adds its value to the bucket that its key names. A change costs O(1), where
// a sum of tests for each bucket would take room for every item in every bucket.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

struct Item : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Range keys = network.detail<Buckets>(node).keys;
    return keys.holds(values[node.a]) ? packed_item(values[node.a] - keys.low + 1, values[node.b]) : 0;
  }
  static Range bound(const Network&, const Node& node, const Range* ranges) {
    const Int most = ranges[node.b].magnitude();
    return most > kLargestItem ? kOverflow : Range{packed_item(0, -most), packed_item(0, most + 1)};
  }
};

struct Scatter : Invariant {
  using Invariant::Invariant;
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Scatter; }
  static Int evaluate(const Network&, const Node&, const Int*) { return 0; }
  static Range bound(const Network&, const Node&, const Range*) { return {0, 1}; }
};

struct Bucket : Invariant {
  using Invariant::Invariant;

  template <class Visit>
  static void each_item(const Network& network, const Node& node, Visit visit) {
    for (const Operand& item : network.operands_of(network.nodes[node.c])) visit(network.nodes[item.node]);
  }

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Int own = node.k - network.detail<Buckets>(node).keys.low + 1;
    Int sum = 0;
    for (const Operand& item : network.operands_of(network.nodes[node.c]))
      if (bucket_of(values[item.node]) == own) sum += value_of(values[item.node]);
    return sum;
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    Range sum{0, 0};
    each_item(network, node, [&](const Node& item) {
      if (ranges[item.a].holds(node.k))
        sum = sum + (ranges[item.a].fixed() ? ranges[item.b] : hull(ranges[item.b], {0, 0}));
    });
    return sum;
  }

  // An item that would make up the difference comes in, or one that is there leaves or changes.
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    const Node *inside = nullptr, *fitting = nullptr;
    Int held = 0, fits = 0;
    aimer.work += network_.nodes[node.c].count / 4;
    each_item(network_, node, [&](const Node& item) {
      const Int value = values_[item.b];
      if (values_[item.a] == node.k) {
        if (aimer.random.below(++held) == 0) inside = &item;
      } else if ((wanted.holds(value) || wanted.holds(now + value)) && aimer.may_take(item.a, node.k)) {
        if (aimer.random.below(++fits) == 0) fitting = &item;
      }
    });
    if (fitting && (held <= 1 || aimer.random.below(2)) && aimer.want(fitting->a, exactly(node.k))) {
      if (held == 1 && !wanted.holds(now + values_[fitting->b]))
        aimer.want(inside->a, exactly(values_[fitting->a]));
      return true;
    }
    return inside &&
           aimer.either([&] { return aimer.want(inside->b, wanted + exactly(values_[inside->b] - now)); },
                        [&] { return aimer.want_other(inside->a); });
  }
};

const Op defined[] = {define_invariant<Item>("item", Op::Item),
                      define_invariant<Scatter>("scatter", Op::Scatter),
                      define_invariant<Bucket>("bucket", Op::Bucket)};

}  // namespace
}  // namespace noodle
