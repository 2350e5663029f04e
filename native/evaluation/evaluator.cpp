#include "evaluation/evaluator.hpp"

#include <bit>
#include <utility>

namespace noodle {
namespace {

enum : char { Untouched, Updated, Stale };

}  // namespace

Evaluator::Evaluator(const Instance& instance)
    : instance_(instance),
      network_(instance.network),
      values_(network_.nodes.size()),
      touched_(network_.nodes.size()),
      state_(network_.nodes.size()),
      level_head_(network_.levels, -1),
      busy_levels_(network_.levels / 64 + 1),
      first_watcher_(network_.variables, -1),
      violated_slot_(network_.constraints.size(), -1),
      ignored_(network_.types.size()),
      is_noted_(network_.decisions) {
  for (int32_t id : network_.order) {
    const Node& node = network_.nodes[id];
    Invariant* own = &invariant(node.op);
    if (node.op == Op::Element) watches_.resize(network_.nodes.size());
    if (std::ranges::count(stateful_, own) == 0 && operation(node).listens(network_, node) == Edge::Delta)
      stateful_.push_back(own);
  }
  violated_.reserve(network_.constraints.size());
}

void Evaluator::reset(const Int* decisions) {
  rollback();
  std::copy_n(decisions, network_.decisions, values_.begin());
  for (int32_t id : network_.order) {
    const Node& node = network_.nodes[id];
    if (node.op == Op::Scatter) {
      const auto& [keys, first] = network_.detail<Buckets>(node);
      std::fill_n(values_.begin() + first, keys.size(), 0);
      for (const Operand& item : network_.operands_of(node))
        if (const int32_t bucket = bucket_of(values_[item.node]))
          values_[first + bucket - 1] += value_of(values_[item.node]);
    } else if (node.op != Op::Bucket) {
      values_[id] = compute(network_, node, values_.data());
    }
    if (node.op == Op::Element) watch(id);
    invariant_of(id).reset(node);
  }
  for (int32_t c = 0; c < int32_t(network_.constraints.size()); ++c) note_violation(c);
  work += Int(network_.order.size());
}

inline void Evaluator::touch(int32_t node, bool recompute) {
  if (state_[node] != Untouched) return;
  state_[node] = recompute ? Stale : Updated;
  const int32_t level = network_.nodes[node].level;
  touched_[touches_] = {node, level_head_[level], values_[node]};
  level_head_[level] = int32_t(touches_++);
  busy_levels_[level >> 6] |= uint64_t(1) << (level & 63);
}

// Of all the comparisons with constants, only those with the old value and the new one change.
inline void Evaluator::flip_tests(std::span<const Edge> tests, Int value) {
  if (value < tests.front().weight || value > tests.back().weight) return;
  // Most often there is one test for each value in a range, and the value says where its own is.
  auto at = size_t(value - tests.front().weight);
  if (at >= tests.size() || tests[at].weight != value || (at > 0 && tests[at - 1].weight == value))
    at = std::ranges::lower_bound(tests, value, {}, &Edge::weight) - tests.begin();
  for (; at < tests.size() && tests[at].weight == value; ++at) {
    touch(tests[at].node, false);
    values_[tests[at].node] ^= 1;
  }
}

inline void Evaluator::scatter(Int first, Int item, Int sign) {
  if (bucket_of(item) == 0) return;
  const auto bucket = int32_t(first + bucket_of(item) - 1);
  touch(bucket, false);
  values_[bucket] += sign * value_of(item);
}

inline void Evaluator::spread(int32_t id, Int before, Int after) {
  const auto edges = network_.readers_of(id);
  for (const Edge& edge : edges) {
    Int& reader = values_[edge.node];
    if (edge.kind == Edge::Recompute) {
      touch(edge.node, true);
    } else if (edge.kind == Edge::Add) {
      touch(edge.node, false);
      reader += edge.weight * (after - before);
    } else if (edge.kind == Edge::Test) {
      const std::span tests(&edge, edges.data() + edges.size());
      flip_tests(tests, before);
      flip_tests(tests, after);
      break;
    } else if (edge.kind == Edge::Delta) {
      touch(edge.node, false);
      reader += invariant_of(edge.node).delta(edge, before, after, work);
    } else if (edge.kind == Edge::Scatter) {
      scatter(edge.weight, before, -1), scatter(edge.weight, after, 1);
    } else if (before == reader ||
               (network_.nodes[edge.node].op == Op::Least ? after < reader : after > reader)) {
      touch(edge.node, true);
    }
  }
  if (id < network_.variables)
    for (int32_t element = first_watcher_[id]; element >= 0; element = watches_[element].next)
      touch(element, true);
}

void Evaluator::probe(std::span<const Change> changes) {
  rollback();
  for (const Change& change : changes) {
    touch(change.variable, false);
    values_[change.variable] = change.after;
  }
  Int* const values = values_.data();
  for (size_t word = 0; word < busy_levels_.size(); ++word) {
    while (busy_levels_[word]) {
      const size_t level = word * 64 + std::countr_zero(busy_levels_[word]);
      busy_levels_[word] &= busy_levels_[word] - 1;
      for (int32_t at = std::exchange(level_head_[level], -1); at >= 0; at = touched_[at].next) {
        const int32_t id = touched_[at].node;
        if (state_[id] == Stale) {
          const Node& node = network_.nodes[id];
          // The commonest kinds are worth sparing the call.
          if (node.op == Op::Equal)
            values[id] = values[node.a] == values[node.b];
          else if (node.op == Op::Lookup)
            values[id] = network_.looked_up(node, values);
          else
            values[id] = compute(network_, node, values), work += node.count / 2;
        }
        if (values[id] != touched_[at].before) spread(id, touched_[at].before, values[id]);
      }
    }
  }
  work += Int(touches_);
}

void Evaluator::rollback() {
  if (touches_ == 0) return;
  for (const Touch& touch : std::span(touched_.data(), std::exchange(touches_, 0))) {
    values_[touch.node] = touch.before;
    state_[touch.node] = Untouched;
  }
  for (Invariant* each : stateful_) each->rollback(work);
}

void Evaluator::commit() {
  for (const Touch& touch : std::span(touched_.data(), std::exchange(touches_, 0))) {
    state_[touch.node] = Untouched;
    if (network_.nodes[touch.node].op == Op::Element) watch(touch.node);
    if (touch.node < network_.decisions && !network_.is_free(touch.node)) note_dependent(touch.node);
    if (network_.constraint_at[touch.node] >= 0) note_violation(network_.constraint_at[touch.node]);
  }
  for (Invariant* each : stateful_) each->commit();
}

void Evaluator::watch(int32_t element) {
  const int32_t variable = network_.selected(network_.nodes[element], values_.data());
  Watch& watch = watches_[element];
  if (watch.variable == variable) return;
  if (watch.variable >= 0) {
    (watch.previous < 0 ? first_watcher_[watch.variable] : watches_[watch.previous].next) = watch.next;
    if (watch.next >= 0) watches_[watch.next].previous = watch.previous;
  }
  watch = {variable, -1, variable < 0 ? -1 : std::exchange(first_watcher_[variable], element)};
  if (watch.next >= 0) watches_[watch.next].previous = element;
}

void Evaluator::note_violation(int32_t constraint) {
  int32_t& slot = violated_slot_[constraint];
  const Constraint& noted = network_.constraints[constraint];
  if ((values_[noted.node] > 0 && !ignored_[noted.type]) == (slot >= 0)) return;
  if (slot < 0) {
    slot = int32_t(violated_.size());
    violated_.push_back(constraint);
    return;
  }
  violated_[slot] = violated_.back();
  violated_slot_[violated_.back()] = slot;
  violated_.pop_back();
  slot = -1;
}

void Evaluator::check() const {
  for (int32_t id : network_.order)
    if (values_[id] != compute(network_, network_.nodes[id], values_.data()))
      throw std::logic_error("incremental evaluation differs from evaluation afresh at node " +
                             std::to_string(id) + ", " + operation(network_.nodes[id]).name);
}

double Evaluator::satisfied_share(size_t type) const {
  Int all = 0, broken = 0;
  for (const Constraint& constraint : network_.constraints_of(type)) {
    const auto [failing, parts] = invariant_of(constraint.node).broken_parts(constraint.node);
    broken += failing;
    all += parts;
  }
  return all == 0 ? 1.0 : double(all - broken) / double(all);
}

Int Evaluator::conflict(int32_t variable) const {
  Int total = 0;
  for (int type = 0; type < int(network_.types.size()); ++type) {
    if (violation(type) == 0) continue;
    for (const Mention& mention : instance_.arcs(type).mentions[variable]) {
      const int32_t id = network_.constraints[mention.constraint].node;
      total += invariant_of(id).conflict(id, variable, mention);
    }
  }
  return total;
}

int32_t Evaluator::random_conflict_variable(Random& random) const {
  int32_t id = network_.constraints[violated_[random.below(violated_.size())]].node;
  while (id >= 0 && !network_.is_free(id)) id = invariant_of(id).blame_one(network_.nodes[id], random);
  return id;
}

void Evaluator::conflict_variables(std::vector<int32_t>& found) {
  rollback();  // frees state_ to mark what has been reached
  const auto reach = [&](int32_t node) {
    const int32_t id = network_.owner(node);
    if (std::exchange(state_[id], Updated) == Untouched) visited_.push_back(id);
  };
  found.clear();
  visited_.clear();
  for (int32_t constraint : violated_) reach(network_.constraints[constraint].node);
  for (size_t i = 0; i < visited_.size(); ++i) {
    const int32_t id = visited_[i];
    ++work;
    if (network_.is_free(id)) {
      found.push_back(id);
      continue;
    }
    blamed_.clear();
    invariant_of(id).blame(network_.nodes[id], blamed_);
    for (int32_t input : blamed_) reach(input);
    work += network_.nodes[id].count / 4;
  }
  for (int32_t id : visited_) state_[id] = Untouched;
}

}  // namespace noodle
