// What the invariants that count values share. Each of their nodes has Quotas as its detail.
#pragma once

#include "evaluation/invariant.hpp"

namespace noodle {

class Counting : public Invariant {
 public:
  Counting(const Network& network, const Int* values)
      : Invariant(network, values), tallies_(network.details.size()) {}

  // Too wide a range of values gets no counts, and the node is recomputed instead.
  static Edge::Kind listens(const Network& network, const Node& node) {
    const Range range = network.hull_of_operands(node, network.bounds.data());
    return range.size() > 1024 + Int(64) * node.count ? Edge::Recompute : Edge::Delta;
  }

  void reset(const Node& node) override {
    Tally& tally = tallies_[node.detail];
    if (tally.counts.empty()) {
      if (listens(network_, node) != Edge::Delta) return;
      const Range range = network_.hull_of_operands(node, network_.bounds.data());
      tally = {range.low, std::vector<int32_t>(range.size())};
    }
    std::ranges::fill(tally.counts, 0);
    for (const Operand& item : network_.operands_of(node)) ++tally.counts[values_[item.node] - tally.low];
  }
  void commit() override { trail_.clear(); }
  void rollback(Int&) override {
    for (const auto& [left, entered] : trail_) ++*left, --*entered;
    trail_.clear();
  }

  Int copies(const Node& node, Int value) const {
    const Tally& tally = tallies_[node.detail];
    if (!tally.counts.empty()) return tally.counts[value - tally.low];
    return std::ranges::count_if(network_.operands_of(node),
                                 [&](Operand item) { return values_[item.node] == value; });
  }
  // The change in a node if a value occurred once more, for a `step` of 1, or once less, for -1.
  Int recount(const Node& node, Int value, int32_t step) const {
    const Int before = copies(node, value);
    return step * worth(node, value, std::min(before, before + step));
  }

 protected:
  // How many items equal a value, for CP-SAT.
  static Affine encode_count(Encoder& e, const Node& node, Int value) {
    Affine count;
    for (const Operand& item : e.network.operands_of(node))
      if (e.may_be(item.node, value)) count.add(e.number(e.lies_in(e.value(item.node), exactly(value))));
    return count;
  }

  // The first item, from a random one on, that may move and whose value passes the test; or -1.
  template <class Test>
  int32_t movable_item(const Node& node, Aimer& aimer, Test test) const {
    const auto items = network_.operands_of(node);
    size_t at = aimer.random.below(items.size());
    for (size_t seen = 0; seen < items.size(); ++seen, at = at + 1 == items.size() ? 0 : at + 1)
      if (test(values_[items[at].node]) && aimer.may_move(items[at].node))
        return aimer.work += Int(seen) / 4, items[at].node;
    return aimer.work += node.count / 4, -1;
  }
  // Likewise among the values that an item may take. Without one, it takes any other.
  template <class Test>
  bool move_to(int32_t item, Aimer& aimer, Test test) const {
    if (item < 0) return false;
    aimer.all_the_way = true;
    const Range range = network_.bounds[item];
    Int value = range.low + Int(aimer.random.below(range.size()));
    for (Int seen = 0; seen < std::min<Int>(range.size(), 100'000);
         ++seen, value = value == range.high ? range.low : value + 1)
      if (value != values_[item] && test(value) && aimer.may_take(item, value))
        return aimer.work += seen / 4, aimer.want(item, exactly(value));
    return aimer.want_other(item);
  }

  // What one more copy of a value adds, where there are so many already.
  virtual Int worth(const Node& node, Int value, Int copies) const = 0;

  // A final kind passes itself, so that its worth() is inlined.
  template <class Kind>
  Int move_item(const Kind& kind, const Edge& edge, Int before, Int after) {
    const Node& node = network_.nodes[edge.node];
    Tally& tally = tallies_[node.detail];
    int32_t &left = tally.counts[before - tally.low], &entered = tally.counts[after - tally.low];
    trail_.emplace_back(&left, &entered);
    return kind.worth(node, after, entered++) - kind.worth(node, before, --left);
  }

  // These two give the operands' values in order; the second, only those that are fixed.
  static const Values& sorted(const Network& network, const Node& node, const Int* values) {
    thread_local Values items;
    items.clear();
    for (const Operand& operand : network.operands_of(node)) items.push_back(values[operand.node]);
    std::ranges::sort(items);
    return items;
  }
  static const Values& sorted(const Network& network, const Node& node, const Range* ranges) {
    thread_local Values items;
    items.clear();
    for (const Operand& operand : network.operands_of(node))
      if (ranges[operand.node].fixed()) items.push_back(ranges[operand.node].low);
    std::ranges::sort(items);
    return items;
  }

 private:
  struct Tally {
    Int low = 0;
    std::vector<int32_t> counts;
  };
  std::vector<Tally> tallies_;  // by detail
  std::vector<std::pair<int32_t*, int32_t*>> trail_;
};

}  // namespace noodle
