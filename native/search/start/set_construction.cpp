#include "search/start/set_construction.hpp"

#include <utility>

#include "evaluation/sets/tracker.hpp"

namespace noodle {

bool build_sets(const Network& network, int type, std::vector<int32_t>& built, Random& random,
                Values& values) {
  std::vector<int32_t> rules = built;
  for (const Constraint& constraint : network.constraints_of(type)) {
    const Node& node = network.nodes[constraint.node];
    if (node.op == Op::OnSets)
      rules.push_back(node.detail);
    else if (node.op != Op::Constant || node.k != 0)
      return false;
  }
  std::vector<std::unique_ptr<Tracker>> trackers;
  std::vector<std::vector<std::pair<Tracker*, int32_t>>> seats(network.sets.size());
  std::vector<int32_t> cells;
  for (int32_t number : rules) {
    const SetRule& rule = network.set_rules[number];
    if (rule.kind == SetRule::MaxWeightedSum || rule.kind == SetRule::MaxIntersect) return false;
    trackers.push_back(Tracker::of(rule));
    for (int32_t index = 0; index < int32_t(rule.sets.size()); ++index) {
      auto& taken = seats[network.set_at[rule.sets[index]]];
      for (const auto& [earlier, _] : taken)
        if ((earlier->rule.kind == SetRule::Cardinality) == (rule.kind == SetRule::Cardinality)) return false;
      for (int32_t element = 0; element < rule.width && taken.empty(); ++element)
        cells.push_back(rule.sets[index] + element);
      taken.emplace_back(trackers.back().get(), index);
    }
  }

  // From empty sets: in random order, add what helps a rule and harms none. Then, by chance, what is free.
  Values filled = values;
  for (int32_t cell : cells) filled[cell] = 0;
  const auto add_if = [&](int32_t cell, bool must_help) {
    const int32_t element = cell - network.owner(cell);
    bool helps = false;
    if (filled[cell]) return false;
    for (const auto& [tracker, index] : seats[network.set_at[cell]]) {
      const Int change = tracker->change(index, kNone, element, kNone);
      if (change > 0) return false;
      helps |= change < 0;
    }
    if (must_help && !helps) return false;
    for (const auto& [tracker, index] : seats[network.set_at[cell]]) tracker->toggle(index, element);
    filled[cell] = 1;
    return true;
  };
  const auto unsatisfied = [&] {
    return std::ranges::any_of(trackers, [](auto& t) { return t->penalty > 0; });
  };
  random.shuffle(cells);
  for (bool helped = true; unsatisfied();) {
    if (!std::exchange(helped, false)) return false;
    for (int32_t cell : cells) helped |= add_if(cell, true);
  }
  for (int32_t cell : cells)
    if (random.below(2)) add_if(cell, false);
  values = std::move(filled);
  built = std::move(rules);
  return true;
}

}  // namespace noodle
