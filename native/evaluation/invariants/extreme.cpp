// The least or the greatest of some values.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

template <class Order>
struct Extreme : Invariant {
  using Invariant::Invariant;
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Extreme; }

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    Int best = values[network.operands[node.first].node];
    for (const Operand& operand : network.operands_of(node))
      best = std::min(best, values[operand.node], Order());
    return best;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    Range best = ranges[network.operands[node.first].node];
    for (const Operand& operand : network.operands_of(node)) {
      const Range x = ranges[operand.node];
      best = {std::min(best.low, x.low, Order()), std::min(best.high, x.high, Order())};
    }
    return best;
  }

  // Of `wanted`: the side that every operand must keep to, and the one that some operand must reach.
  static constexpr bool kIsLeast = Order()(0, 1);
  static Range all(Range wanted) { return kIsLeast ? at_least(wanted.low) : at_most(wanted.high); }
  static Range some(Range wanted) { return kIsLeast ? at_most(wanted.high) : at_least(wanted.low); }

  static Slope slope(const Network&, const Node&, int32_t) { return Rises; }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    int32_t able = 0, last = -1;
    for (const Operand& item : p.network.operands_of(node)) {
      p.restrict(item.node, all(wanted));
      if (overlap(p[item.node], some(wanted)).size() > 0) ++able, last = item.node;
    }
    if (able == 1) p.restrict(last, some(wanted));
  }

  static Affine encode(Encoder& e, int32_t id) {
    const Range range = e.range(id), reach = e.reach[id];
    const Int sign = kIsLeast ? -1 : 1;
    // One constant stands for the operands that cannot pass it.
    std::vector<Affine> items{{sign * (kIsLeast ? reach.high : reach.low)}};
    for (const Operand& item : e.network.operands_of(e.network.nodes[id]))
      if (kIsLeast ? e.reach[item.node].low < reach.high : e.reach[item.node].high > reach.low)
        items.push_back(e.value(item.node) * sign);
    return e.greatest(items, kIsLeast ? Range{-range.high, -range.low} : range) * sign;
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) {
    const auto items = e.network.operands_of(node);
    for (const Operand& item : items) e.require(item.node, all(wanted));
    if (some(wanted).covers(bound(e.network, node, e.reach))) return true;
    std::vector<Literal> ways;
    std::vector<Literal> outer = std::exchange(e.when, {});
    for (const Operand& item : items)
      if (overlap(e.reach[item.node], some(wanted)).size() > 0)
        e.under(ways.emplace_back(e.boolean()), [&] { e.require(item.node, some(wanted)); });
    e.when = std::move(outer);
    return e.clause(ways), true;
  }

  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    constexpr int kMostTries = 8;
    const auto items = network_.operands_of(node);
    const bool one_will_do = all(wanted).holds(now);
    size_t at = aimer.random.below(items.size());
    int tries = 0;
    bool moved = false;
    for (size_t seen = 0; seen < items.size() && tries < kMostTries; ++seen, at = (at + 1) % items.size()) {
      const int32_t item = items[at].node;
      aimer.work += seen % 4 == 0;
      if (one_will_do ? overlap(network_.bounds[item], wanted).size() == 0 : all(wanted).holds(values_[item]))
        continue;
      ++tries;
      moved |= aimer.want(item, one_will_do ? wanted : all(wanted));
      if (moved && (one_will_do || !aimer.all_the_way)) break;
    }
    return moved;
  }
};

const Op defined[] = {define_invariant<Extreme<std::less<>>>("least", Op::Least),
                      define_invariant<Extreme<std::greater<>>>("greatest", Op::Greatest)};

}  // namespace
}  // namespace noodle
