#include "orders/critical.hpp"

#include "model/setups.hpp"
#include "orders/schedules/modes.hpp"

namespace noodle {

CriticalNodes::CriticalNodes(const Instance& instance)
    : network_(instance.network), supports_(network_.decisions) {
  constexpr size_t kMostTerms = 8;
  const auto terms_of = [&](std::vector<Operand> roots) {
    return summands_of(instance, std::move(roots), [](int32_t) { return false; }).terms;
  };
  for (const Constraint& constraint : network_.constraints) {
    const Node& node = network_.nodes[constraint.node];
    for (int32_t at = 0; is_resource(node) && at + 1 < node.count; at += 3)
      for (const Operand& term : terms_of({{network_.operands[node.first + at].node, 1}}))
        if (term.weight > 0 && network_.is_free(term.node))
          supports_[term.node].push_back({constraint.node, at});
    if (node.op != Op::Excess) continue;
    const std::vector<Operand> terms = terms_of({{node.a, 1}, {node.b, -1}});
    Support support{constraint.node, -1};
    for (const Operand& term : terms)
      if (term.weight > 0) support.others.push_back(term.node);
    for (const Operand& term : terms)
      if (term.weight < 0 && network_.is_free(term.node) && terms.size() <= kMostTerms)
        supports_[term.node].push_back(support);
  }
}

Int CriticalNodes::mark(const Int* values, std::vector<char>& is_critical,
                        const std::map<int32_t, int32_t>& held_by) const {
  is_critical.assign(network_.nodes.size(), 0);
  std::vector<int32_t> open;
  Int steps = std::ssize(is_critical) / 32;
  const auto reach = [&](int32_t id) {
    if (++steps; id >= 0 && !std::exchange(is_critical[id], 1)) open.push_back(id);
  };
  const auto follow = [&](const Support& support) {
    const Node& node = network_.nodes[support.constraint];
    if (support.task < 0 && values[node.a] + node.k >= values[node.b])
      std::ranges::for_each(support.others, reach);
    const auto items = network_.operands_of(node);
    const auto value = [&](int32_t at) { return values[items[at].node]; };
    for (int32_t at = 0; support.task >= 0 && at + 1 < node.count && value(support.task + 2) > 0;
         at += 3, ++steps) {
      const SetupTimes* setups = node.op == Op::Setups ? &network_.detail<SetupTimes>(node) : nullptr;
      const Int setup = setups ? setups->between(setups->kinds[at / 3], setups->kinds[support.task / 3]) : 0;
      if (at != support.task && value(at + 2) > 0 && value(at) + value(at + 1) + setup == value(support.task))
        reach(items[at].node), reach(items[at + 1].node), reach(items[at + 2].node);
    }
  };
  for (reach(network_.objective); !open.empty();) {
    const int32_t id = open.back();
    open.pop_back();
    const Node& node = network_.nodes[id];
    if (node.op == Op::Decision) {
      std::ranges::for_each(supports_[id], follow);
      if (const auto holder = held_by.find(id); holder != held_by.end()) reach(holder->second);
    } else if (node.op == Op::Recurrent) {
      if (values[node.k] != Recurrence::kStuck) reach(int32_t(node.k));
    } else if (node.op == Op::Element) {
      reach(node.a), reach(node.b), reach(network_.selected(node, values));
    } else if (node.op == Op::If) {
      // A term that is switched off plays no part.
      const bool is_off = !values[node.c] && network_.nodes[node.b].op == Op::Constant && values[node.b] == 0;
      if (!is_off) reach(node.c), reach(values[node.c] ? node.a : node.b);
    } else if (node.op == Op::Bucket) {
      for (const Operand& item : network_.operands_of(network_.nodes[node.c]))
        if (++steps; values[network_.nodes[item.node].a] == node.k) reach(item.node);
    } else {
      const bool is_extreme = node.op == Op::Least || node.op == Op::Greatest;
      reach(node.a), reach(node.b);
      for (const Operand& item : network_.operands_of(node))
        if (item.weight != 0 && (!is_extreme || values[item.node] == values[id])) reach(item.node);
    }
  }
  return steps;
}

}  // namespace noodle
