#include "model/presolve/rewriter.hpp"

#include "model/analysis.hpp"
#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr size_t kLongestForm = 100'000, kLongestInner = 8;

}  // namespace

std::optional<LinearForm> Rewriter::difference(int32_t a, int32_t b) const {
  Wide constant = 0;
  std::vector<Operand> terms;
  size_t steps = 0;
  for (std::vector<Operand> stack{{a, 1}, {b, -1}}; !stack.empty();) {
    const auto [id, weight] = stack.back();
    stack.pop_back();
    const Node& node = network.nodes[id];
    const bool tests_bit = (node.op == Op::Equal || node.op == Op::NotEqual) &&
                           network.bounds[node.a] == Range{0, 1} && network.bounds[node.b].fixed() &&
                           Range{0, 1}.covers(network.bounds[node.b]);
    if (++steps > kLongestForm || constant < -kLargest || constant > kLargest) return {};
    if (network.bounds[id].fixed()) {
      constant += Wide(weight) * network.bounds[id].low;
    } else if (tests_bit) {
      const bool is_itself = (node.op == Op::Equal) == (network.bounds[node.b].low == 1);
      constant += is_itself ? 0 : weight;
      stack.push_back({node.a, is_itself ? weight : -weight});
    } else if (node.op == Op::Sum && (id >= network.variables ||
                                      (size_t(node.count) <= kLongestInner && steps < 8 * kLongestInner))) {
      // A long derived sum stays whole, as many constraints may read it.
      constant += Wide(weight) * node.k;
      for (Operand part : network.operands_of(node)) {
        if (__builtin_mul_overflow(part.weight, weight, &part.weight) || std::abs(part.weight) > kLargest)
          return {};
        stack.push_back(part);
      }
    } else {
      terms.push_back({id, weight});
    }
  }
  if (constant < -kLargest || constant > kLargest) return {};
  std::ranges::sort(terms, {}, &Operand::node);
  LinearForm form{Int(constant)};
  for (const Operand& term : terms)
    if (form.terms.empty() || form.terms.back().node != term.node)
      form.terms.push_back(term);
    else if (std::abs(form.terms.back().weight += term.weight) > kLargest)
      return {};
  std::erase_if(form.terms, [](const Operand& term) { return term.weight == 0; });
  return form;
}

int32_t Rewriter::original(int32_t id) const {
  for (;;) {
    const Node& node = network.nodes[id];
    if (node.op != Op::Sum || node.count != 1 || node.k != 0 || network.operands[node.first].weight != 1)
      return id;
    id = network.operands[node.first].node;
  }
}

int32_t Rewriter::constant(Int value) {
  const auto [slot, fresh] = constants_.try_emplace(value);
  return fresh ? slot->second = add({.op = Op::Constant, .k = value}) : slot->second;
}

int32_t Rewriter::add(Node node, std::span<const Operand> operands) {
  if (std::ranges::any_of(operands, [](Operand operand) { return operand.node < 0; })) return -1;
  if (!operands.empty()) {
    node.first = int32_t(network.operands.size());
    node.count = int32_t(operands.size());
    network.operands.insert(network.operands.end(), operands.begin(), operands.end());
  }
  const Range range = bound(network, node, network.bounds.data());
  if (range.magnitude() > kLargest) return -1;
  network.nodes.push_back(node);
  network.bounds.push_back(range);
  return int32_t(network.nodes.size()) - 1;
}

int32_t Rewriter::extreme(Op op, const std::vector<int32_t>& items) {
  std::vector<Operand> operands;
  for (int32_t item : items) operands.push_back({item, 1});
  return items.size() == 1 ? items[0] : add({.op = op}, operands);
}

int32_t Rewriter::sum(const LinearForm& form) {
  if (form.terms.empty()) return constant(form.constant);
  if (form.constant == 0 && form.terms.size() == 1 && form.terms[0].weight == 1) return form.terms[0].node;
  return add({.op = Op::Sum, .k = form.constant}, form.terms);
}

int32_t Rewriter::buckets(Range keys, const std::vector<std::pair<int32_t, int32_t>>& keys_and_values) {
  const auto first = int32_t(network.nodes.size() + keys_and_values.size()) + 1;
  const int32_t detail = network.add_detail(Buckets{keys, first});
  std::vector<Operand> items;
  for (const auto& [key, value] : keys_and_values)
    items.push_back({add({.op = Op::Item, .a = key, .b = value, .detail = detail}), first});
  const int32_t scatter = add({.op = Op::Scatter, .detail = detail}, items);
  for (Int key = keys.low; key <= keys.high && scatter >= 0; ++key)
    add({.op = Op::Bucket, .c = scatter, .detail = detail, .k = key});
  return scatter < 0 ? -1 : first;
}

void Rewriter::propose(int32_t decision, int32_t definition, std::vector<int32_t> settled) {
  if (definition < 0) return;
  const Range domain = network.bounds[decision], reach = network.bounds[definition];
  int32_t clamped = definition;
  if (reach.high > domain.high) clamped = extreme(Op::Least, {clamped, constant(domain.high)});
  if (reach.low < domain.low) clamped = extreme(Op::Greatest, {clamped, constant(domain.low)});
  proposals_.push_back({decision, definition, clamped, std::move(settled)});
  is_proposed_[decision] = 1;
}

// Depth first. A node that is taken off the path keeps its place among its inputs.
void Rewriter::break_cycles() {
  enum : char { Unseen, Open, Done };
  std::vector<int32_t> proposal_of(network.decisions, -1), place(network.nodes.size()), path, proposed;
  std::vector<char> state(network.nodes.size());
  for (size_t i = 0; i < proposals_.size(); ++i) proposal_of[proposals_[i].decision] = int32_t(i);
  const auto proposal_at = [&](int32_t id) { return id < network.decisions ? proposal_of[id] : -1; };
  for (const Proposal& root : proposals_) {
    if (state[root.decision] == Unseen) path.push_back(root.decision), state[root.decision] = Open;
    while (!path.empty()) {
      const int32_t id = path.back();
      const Node& node = network.nodes[id];
      const bool is_proposed = proposal_at(id) >= 0;
      if (place[id] >= (is_proposed ? 1 : 3 + node.count)) {
        state[id] = Done, path.pop_back();
        continue;
      }
      const int32_t input =
          is_proposed ? proposals_[proposal_of[id]].clamped : network.input(node, place[id]);
      if (input < 0 || state[input] == Done) {
        ++place[id];
      } else if (state[input] == Unseen) {
        path.push_back(input), state[input] = Open;
      } else {
        const auto cycle = std::find(path.rbegin(), path.rend(), input).base() - 1;
        const int32_t dropped = *std::ranges::max_element(cycle, path.end(), {}, proposal_at);
        for (; path.back() != dropped; path.pop_back()) state[path.back()] = Unseen;
        proposal_of[dropped] = -1;
      }
    }
  }
  std::erase_if(proposals_, [&](const Proposal& each) { return proposal_of[each.decision] < 0; });
}

void Rewriter::apply() {
  break_cycles();
  for (const auto& [decision, definition, clamped, settled] : proposals_) {
    // It takes over a node that was made for it, which saves a step in every update.
    const Op op = network.nodes[clamped].op;
    const bool takes_over = clamped >= int32_t(network.constraint_at.size()) && op != Op::Bucket;
    const int32_t own = takes_over ? clamped : add({.op = Op::Sum}, std::array{Operand{clamped, 1}});
    network.nodes[decision] = network.nodes[own];
    network.has_dependents = true;
    const Range domain = network.bounds[decision];
    for (int32_t constraint : settled) {
      const int32_t left = sum({0,
                                {{binary(Op::Excess, definition, constant(domain.high)), 1},
                                 {binary(Op::Excess, constant(domain.low), definition), 1}}});
      if (left < 0 || (network.nodes[constraint].op != Op::Gap && network.bounds[left].high > 0)) continue;
      network.nodes[constraint] = network.nodes[left];
      network.bounds[constraint] = network.bounds[left];
    }
  }
  const bool changed = !proposals_.empty();
  proposals_.clear();
  std::ranges::fill(is_proposed_, 0);
  if (changed) reorder(network);
}

}  // namespace noodle
