#include "evaluation/evaluator.hpp"

#include <bit>
#include <utility>

namespace noodle {
namespace {

enum : char { Untouched, Updated, Stale };
static_assert(+Stale == +Unroller::kStale);

// A step of a sweep costs about this share of one through the queue.
constexpr double kLeastDensity = 0.3;
constexpr Int kProbesPerLook = 32;
constexpr size_t kFewestSwept = 64;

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
  if (!network_.recurrences.empty()) link_inner_nodes();
}

void Evaluator::link_inner_nodes() {
  watches_.resize(network_.nodes.size());
  inner_readers_.resize(network_.inner_of.size());
  defined_by_.resize(network_.inner_of.size(), -1);
  stirred_.resize(network_.recurrences.size());
  for (const Recurrence& own : network_.recurrences) {
    for (int32_t variable : own.variables)
      if (network_.nodes[variable].op == Op::Recurrent) defined_by_[network_.nodes[variable].k] = variable;
    for (int32_t id : own.inner) {
      invariant(network_.nodes[id].op);
      network_.each_input(network_.nodes[id], [&](int32_t input) {
        const Node& read = network_.nodes[input];
        if (read.op == Op::Recurrent && read.c == own.node) input = int32_t(read.k);
        if (network_.is_inner(input)) inner_readers_[input].push_back(id);
      });
    }
  }
}

void Evaluator::reset(std::span<const Int> first_values) {
  rollback();
  std::ranges::copy(first_values, values_.begin());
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
    if (node.op == Op::Recurrence)
      for (int32_t inner : network_.recurrences[node.detail].inner)
        if (++work; network_.nodes[inner].op == Op::Element) watch(inner);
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

inline void Evaluator::stir(int32_t inner) {
  if (state_[inner] != Untouched) return;
  state_[inner] = Stale;
  touched_[touches_++] = {inner, -1, values_[inner]};
  stirred_[network_.inner_of[inner]].push_back(inner);
  touch(network_.recurrences[network_.inner_of[inner]].node, true);
}

// All that now lies downstream of the stirred nodes is evaluated again.
void Evaluator::settle(const Node& node) {
  std::vector<int32_t>& stirred = stirred_[node.detail];
  Int& stuck = values_[network_.recurrences[node.detail].node];
  for (size_t i = 0; i < stirred.size(); ++i) {
    const int32_t id = stirred[i], variable = defined_by_[id];
    for (int32_t reader : inner_readers_[id]) stir(reader);
    if (variable < 0) continue;
    stuck -= values_[id] == Recurrence::kStuck;
    touch(variable, true);
    for (int32_t element = first_watcher_[variable]; element >= 0; element = watches_[element].next)
      if (network_.is_inner(element) && network_.inner_of[element] == node.detail) stir(element);
  }
  for (int32_t id : stirred) {
    unroller_.settle(id, node.detail, values_.data(), state_.data());
    stuck += defined_by_[id] >= 0 && values_[id] == Recurrence::kStuck;
  }
  stirred.clear();
}

template <bool AfterSweep>
inline void Evaluator::spread(int32_t id, Int before, Int after) {
  const auto edges = network_.readers_of(id);
  for (const Edge& edge : edges) {
    if (AfterSweep && edge.kind != Edge::Test && sweep_->covers(edge.node)) continue;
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
    } else if (edge.kind == Edge::Inner) {
      stir(int32_t(edge.weight));
    } else if (before == reader ||
               (network_.nodes[edge.node].op == Op::Least ? after < reader : after > reader)) {
      touch(edge.node, true);
    }
  }
  if (id < network_.variables)
    for (int32_t element = first_watcher_[id]; element >= 0; element = watches_[element].next)
      network_.is_inner(element) ? stir(element) : touch(element, true);
}

// Every changed node joins the log, but only those with readers beyond the sweep join the queue.
void Evaluator::sweep(std::span<const Change> changes) {
  const size_t first = sweep_->first_step(changes), before = touches_;
  sweep_->run(first, values_.data(), [&](int32_t id, Int was, bool is_read_beyond) {
    if (!is_read_beyond) return void(touched_[touches_++] = {id, -1, was});
    touch(id, false);
    touched_[touches_ - 1].before = was;
  });
  work += Int(sweep_->size() - first) / 4 - Int(touches_ - before);
}

void Evaluator::probe(std::span<const Change> changes) {
  rollback();
  for (const Change& change : changes) {
    touch(change.variable, false);
    values_[change.variable] = change.after;
  }
  const bool is_dense = density_ > kLeastDensity;
  if (is_dense)
    sweep(changes), run_queue<true>();
  else
    run_queue<false>();
  work += Int(touches_);
  if (++probes_ % kProbesPerLook != 0 || touches_ < kFewestSwept * !is_dense) return;
  if (!sweep_) sweep_.emplace(network_);
  const auto swept = std::ranges::count_if(std::span(touched_.data(), touches_),
                                           [&](const Touch& each) { return sweep_->covers(each.node); });
  const size_t steps = std::max(kFewestSwept, sweep_->size() - sweep_->first_step(changes));
  density_ += 0.2 * (double(swept) / double(steps) - density_);
}

template <bool AfterSweep>
void Evaluator::run_queue() {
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
          else if (node.op == Op::Recurrence)
            settle(node);
          else
            values[id] = compute(network_, node, values), work += node.count / 2;
        }
        if (values[id] != touched_[at].before) spread<AfterSweep>(id, touched_[at].before, values[id]);
      }
    }
  }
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
  Values afresh = values_;
  for (int32_t id : network_.order)
    if (values_[id] != (afresh[id] = compute(network_, network_.nodes[id], afresh.data())))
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
  rollback();
  blamed_for(violated_, found);
}

void Evaluator::blamed_for(std::span<const int32_t> constraints, std::vector<int32_t>& found) {
  rollback();  // frees state_ to mark what has been reached
  const auto reach = [&](int32_t node) {
    const int32_t id = network_.owner(node);
    if (std::exchange(state_[id], Updated) == Untouched) visited_.push_back(id);
  };
  found.clear();
  visited_.clear();
  for (int32_t constraint : constraints) reach(network_.constraints[constraint].node);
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
