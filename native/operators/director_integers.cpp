// The neighbourhoods of constraints on integers. Those of all_different and cardinality come from
// the counts that the evaluator keeps.
#include <utility>

#include "operators/director.hpp"
#include "operators/machine.hpp"

namespace noodle {

std::span<const Mention> Director::mentions(const Family& family, int32_t variable) {
  const auto& all = arcs_[network_.constraints[family.first].type]->mentions[variable];
  return {std::ranges::lower_bound(all, family.first, {}, &Mention::constraint),
          std::ranges::lower_bound(all, family.first + family.count, {}, &Mention::constraint)};
}

Int Director::counted_change(const Family& family, const ElementaryMove& move) {
  const Int* values = state_.values();
  // A constraint on both ends of an exchange keeps its counts.
  const auto side = [&](int32_t variable, Int after, int32_t partner) {
    Int total = 0;
    for (const Mention& mention : mentions(family, variable)) {
      if (partner != kNone &&
          std::ranges::binary_search(mentions(family, partner), mention.constraint, {}, &Mention::constraint))
        continue;
      const Node& node = network_.nodes[network_.constraints[mention.constraint].node];
      total += counting(node).recount(node, values[variable], -1) + counting(node).recount(node, after, 1);
    }
    return total;
  };
  if (move.kind == ElementaryMove::Assign)
    return side(move.from, network_.bounds[move.from].low + move.in, kNone);
  return side(move.from, values[move.to], move.to) + side(move.to, values[move.from], move.from);
}

void Director::list_assignments() {
  const auto [family, pattern, wanted, found] = request_;
  const Range domain = network_.bounds[pattern.from];
  const Int now = state_.values()[pattern.from];
  const auto own =
      family->basis == Family::Counts ? mentions(*family, pattern.from) : std::span<const Mention>();
  const auto assign = [&, from = pattern.from](Int value, bool surely_wanted) {
    if (value != now) offer({ElementaryMove::Assign, from, kNone, kNone, value - domain.low}, surely_wanted);
  };
  if (own.size() != 1) {
    const bool unaffected = own.empty() && family->basis != Family::Trial;
    if (unaffected && !wanted.holds(0)) return;
    for (Int value = domain.low; value <= domain.high && !machine_.out_of_budget(); ++value)
      assign(value, unaffected);
    return;
  }
  const Node& node = network_.nodes[network_.constraints[own[0].constraint].node];
  if (const std::pair state{state_.version(), own[0].constraint};
      std::exchange(arrivals_of_, state) != state) {
    const Range range = network_.hull_of_operands(node, network_.bounds.data());
    arrivals_.clear();
    for (Int value = range.low; value <= range.high; ++value)
      arrivals_.emplace_back(counting(node).recount(node, value, 1), value);
    std::ranges::sort(arrivals_);
  }
  const Int leaving = counting(node).recount(node, now, -1);
  auto arrival = std::ranges::lower_bound(arrivals_, std::pair{wanted.low - leaving, -kLargest});
  for (; arrival != arrivals_.end() && arrival->first + leaving <= wanted.high; ++arrival)
    if (domain.holds(arrival->second)) assign(arrival->second, true);
}

void Director::list_exchanges(std::span<const int32_t> partners) {
  const Family& family = *request_.family;
  ElementaryMove move = request_.pattern;
  bool unaffected = family.basis == Family::Rules;
  if (family.basis == Family::Counts && family.count == 1)
    unaffected = network_.nodes[network_.constraints[family.first].node].count == Int(integers_.size());
  if (unaffected && !request_.wanted.holds(0)) return;
  for (int32_t partner : partners)
    if (move.to = partner; possible(move)) offer(move, unaffected);
}

}  // namespace noodle
