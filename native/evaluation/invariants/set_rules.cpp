#include "evaluation/invariants/set_rules.hpp"

namespace noodle {
namespace {

const Op defined = define_invariant<SetRules>("on_sets", Op::OnSets);

}  // namespace

SetRules::SetRules(const Network& network, const Int* values) : Invariant(network, values) {
  for (const SetRule& rule : network.set_rules) trackers_.push_back(Tracker::of(rule));
}

void SetRules::reset(const Node& node) {
  Tracker& own = tracker(node.detail);
  for (int32_t set = 0; set < int32_t(own.rule.sets.size()); ++set)
    for (int32_t element = 0; element < own.rule.width; ++element)
      if (own.has(set, element) != values_[own.rule.sets[set] + element]) own.toggle(set, element);
}

Int SetRules::toggle(const Edge& cell) {
  Tracker& reader = tracker(network_.nodes[cell.node].detail);
  const auto place = int32_t(cell.weight - 1);
  return reader.toggle(place / reader.rule.width, place % reader.rule.width);
}

Int SetRules::delta(const Edge& edge, Int, Int, Int& work) {
  ++work;
  return toggle(*trail_.emplace_back(&edge));
}

void SetRules::rollback(Int& work) {
  for (work += Int(trail_.size()); !trail_.empty(); trail_.pop_back()) toggle(*trail_.back());
}

void SetRules::blame(const Node& node, std::vector<int32_t>& inputs) const {
  Tracker& own = tracker(node.detail);
  for (int32_t set = 0; set < int32_t(own.rule.sets.size()); ++set)
    if (own.conflict(set) > 0) inputs.push_back(own.rule.sets[set]);
}

int32_t SetRules::blame_one(const Node& node, Random& random) const {
  Tracker& own = tracker(node.detail);
  const size_t count = own.rule.sets.size();
  size_t at = random.below(count);
  for (size_t tried = 0; tried < count && own.conflict(int32_t(at)) == 0; ++tried) at = (at + 1) % count;
  return own.rule.sets[at];
}

Int SetRules::conflict(int32_t id, int32_t variable, const Mention&) const {
  Tracker& own = tracker(network_.nodes[id].detail);
  return own.conflict(int32_t(std::ranges::lower_bound(own.rule.sets, variable) - own.rule.sets.begin()));
}

}  // namespace noodle
