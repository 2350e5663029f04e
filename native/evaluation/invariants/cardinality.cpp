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
