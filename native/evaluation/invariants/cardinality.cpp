// cardinality: the total by which the counts of some values lie outside their quotas.
#include "evaluation/invariants/counting.hpp"
#include "model/grounder.hpp"

namespace noodle {
namespace {

struct Cardinality final : Counting {
  using Counting::Counting;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Values& items = sorted(network, node, values);
    Int violation = 0;
    for (const Quota& quota : network.detail<Quotas>(node))
      violation += outside(Int(std::ranges::equal_range(items, quota.value).size()), quota.least, quota.most);
    return violation;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const Values& fixed = sorted(network, node, ranges);
    const Int open = node.count - Int(fixed.size());
    Wide over = 0, under = 0;
    for (const Quota& quota : network.detail<Quotas>(node)) {
      const auto count = Int(std::ranges::equal_range(fixed, quota.value).size());
      over += std::max<Int>(0, count - quota.most);
      under += std::max<Int>(0, quota.least - count);
    }
    return range_or_overflow(over + std::max<Wide>(0, under - open), over + under + open);
  }

  static void narrow(Propagator& p, const Node& node, Range) {
    const Values fixed = sorted(p.network, node, p.ranges().data());
    const auto& quotas = p.network.detail<Quotas>(node);
    const auto is_full = [&](Int value) {
      const auto quota = std::ranges::lower_bound(quotas, value, {}, &Quota::value);
      return quota != quotas.end() && quota->value == value &&
             std::ssize(std::ranges::equal_range(fixed, value)) >= quota->most;
    };
    for (const Operand& item : p.network.operands_of(node)) {
      Range own = p[item.node];
      if (own.fixed()) continue;
      while (own.size() > 0 && is_full(own.low)) ++own.low, ++p.work;
      while (own.size() > 0 && is_full(own.high)) --own.high, ++p.work;
      p.restrict(item.node, own);
    }
  }
  static bool enforce(Encoder& e, const Node& node, Range) {
    for (const Quota& quota : e.network.detail<Quotas>(node))
      e.linear(encode_count(e, node, quota.value), Range{quota.least, quota.most});
    return true;
  }

  // An item leaves a value that has too many, or else joins one that has too few.
  bool aim(const Node& node, Int, Range, Aimer& aimer) const override {
    const auto gains = [&](Int value, int32_t step, Int least) {
      return -recount(node, value, step) >= least;
    };
    int32_t item = movable_item(node, aimer, [&](Int value) { return gains(value, -1, 1); });
    const bool has_excess = item >= 0;
    if (item < 0) item = movable_item(node, aimer, [&](Int value) { return gains(value, -1, 0); });
    const bool lacks = std::ranges::any_of(network_.detail<Quotas>(node), [&](const Quota& quota) {
      return item >= 0 && network_.bounds[item].holds(quota.value) && copies(node, quota.value) < quota.least;
    });
    return move_to(item, aimer, [&](Int value) { return gains(value, 1, lacks || !has_excess); });
  }

  Int worth(const Node& node, Int value, Int copies) const override {
    const auto& quotas = network_.detail<Quotas>(node);
    const auto quota = std::ranges::lower_bound(quotas, value, {}, &Quota::value);
    if (quota == quotas.end() || quota->value != value) return 0;
    return (copies >= quota->most) - (copies < quota->least);
  }
  Int delta(const Edge& edge, Int before, Int after, Int&) override {
    return move_item(*this, edge, before, after);
  }
};

const Op op = define_invariant<Cardinality>("cardinality", Op::Cardinality);

void post(Grounder& grounder, const Term& term) {
  const Values values = grounder.numbers(term[1]), least = grounder.numbers(term[2]),
               most = grounder.numbers(term[3]);
  if (least.size() != values.size() || most.size() != values.size())
    grounder.refuse("cardinality needs as many lower and upper bounds as values");
  Quotas quotas;
  for (size_t i = 0; i < values.size(); ++i) quotas.push_back({values[i], least[i], most[i]});
  std::ranges::sort(quotas, {}, &Quota::value);
  if (const auto twice = std::ranges::adjacent_find(quotas, {}, &Quota::value); twice != quotas.end())
    grounder.refuse("cardinality lists the value " + std::to_string(twice->value) + " twice");
  const int32_t detail = grounder.network().add_detail(std::move(quotas));
  grounder.post(grounder.over({.op = op, .detail = detail}, grounder.list(term[0])));
}

const bool defined = define_constraint("cardinality", post);

}  // namespace
}  // namespace noodle
