// all_different: the number of pairs of equal items.
#include "evaluation/invariants/counting.hpp"
#include "model/grounder.hpp"

namespace noodle {
namespace {

Int equal_pairs(const Values& sorted) {
  Int pairs = 0;
  for (size_t i = 0, run_start = 0; i < sorted.size(); ++i) {
    if (sorted[i] != sorted[run_start]) run_start = i;
    pairs += Int(i - run_start);
  }
  return pairs;
}

struct AllDifferent final : Counting {
  using Counting::Counting;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return equal_pairs(sorted(network, node, values));
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const Values& fixed = sorted(network, node, ranges);
    const Int pairs = equal_pairs(fixed), open = node.count - Int(fixed.size());
    return {pairs, pairs + open * node.count};
  }

  static void narrow(Propagator& p, const Node& node, Range) {
    const Values& fixed = sorted(p.network, node, p.ranges().data());
    for (const Operand& item : p.network.operands_of(node)) {
      Range own = p[item.node];
      if (own.fixed()) continue;
      while (own.size() > 0 && std::ranges::binary_search(fixed, own.low)) ++own.low, ++p.work;
      while (own.size() > 0 && std::ranges::binary_search(fixed, own.high)) --own.high, ++p.work;
      p.restrict(item.node, own);
    }
  }
  // The values of constants are struck from the others, so that a small repair stays small.
  static bool enforce(Encoder& e, const Node& node, Range) {
    const Values fixed = sorted(e.network, node, e.reach);
    if (equal_pairs(fixed) > 0) return e.clause({}), true;
    std::vector<Range> left;
    Int from = -kLargest;
    for (Int taken : fixed) {
      if (taken > from) left.push_back({from, taken - 1});
      from = taken + 1;
    }
    left.push_back(at_least(from));
    std::string fields;
    for (const Operand& item : e.network.operands_of(node)) {
      if (e.reach[item.node].fixed()) continue;
      const Affine own = e.simple(item.node);
      e.linear(own, left);
      fields += e.field("exprs", own);
    }
    return e.post("all_diff", fields), true;
  }

  bool aim(const Node& node, Int, Range, Aimer& aimer) const override {
    const int32_t item = movable_item(node, aimer, [&](Int value) { return copies(node, value) > 1; });
    return move_to(item, aimer, [&](Int value) { return copies(node, value) == 0; });
  }

  Int worth(const Node&, Int, Int copies) const override { return copies; }
  Int delta(const Edge& edge, Int before, Int after, Int&) override {
    return move_item(*this, edge, before, after);
  }

  void blame(const Node& node, std::vector<int32_t>& inputs) const override {
    for (const Operand& item : network_.operands_of(node))
      if (copies(node, values_[item.node]) > 1) inputs.push_back(item.node);
  }
  int32_t blame_one(const Node& node, Random& random) const override {
    const auto items = network_.operands_of(node);
    size_t at = random.below(items.size());
    while (copies(node, values_[items[at].node]) < 2) at = (at + 1) % items.size();
    return items[at].node;
  }
  Int conflict(int32_t id, int32_t, const Mention& mention) const override {
    const Node& node = network_.nodes[id];
    return copies(node, values_[network_.operands[node.first + mention.item].node]) - 1;
  }
  std::pair<Int, Int> broken_parts(int32_t id) const override {
    const Int items = network_.nodes[id].count;
    return {values_[id], items * (items - 1) / 2};
  }
};

const Op op = define_invariant<AllDifferent>("all_different", Op::AllDifferent);

void post(Grounder& grounder, const Term& term) {
  const int32_t detail = grounder.network().add_detail(Quotas{});
  grounder.post(grounder.over({.op = op, .detail = detail}, grounder.list(term[0])));
}

const bool defined = define_constraint("all_different", post);

}  // namespace
}  // namespace noodle
