#include "model/propagator.hpp"

#include "model/operation.hpp"

namespace noodle {

Propagator::Propagator(const Network& of, std::span<const int32_t> constraints, const Holes& holes)
    : network(of), holes_(holes), readers_(of), ranges_(of.bounds), status_(of.nodes.size(), Unused) {
  for (int32_t id : constraints) status_[id] = Asleep;
  for (auto id = of.order.rbegin(); id != of.order.rend(); ++id)
    if (status_[*id] != Unused) of.each_input(of.nodes[*id], [&](int32_t input) { status_[input] = Asleep; });
  for (int32_t id : constraints) restrict(id, exactly(0));
}

void Propagator::wake(int32_t node) {
  if (status_[node] != Asleep) return;
  status_[node] = Awake;
  const Node& woken = network.nodes[node];
  (woken.count > 8 || woken.op == Op::Element || woken.op == Op::Bucket ? dear_ : cheap_).push_back(node);
}

void Propagator::change(int32_t node, Range range, bool from_above) {
  if (const Members* members = size_t(node) < holes_.size() ? holes_[node].get() : nullptr)
    range = {members->from(range.low), members->down_from(range.high)};
  if (range.size() == 0) return fail();
  trail_.emplace_back(node, std::exchange(ranges_[node], range));
  if (from_above && !network.is_free(node)) wake(node);
  readers_.each(node, [&](int32_t reader) { ++work, wake(reader); });
}

void Propagator::revise(int32_t id) {
  const Node& node = network.nodes[id];
  work += 6 + 2 * node.count;
  if (readers_.stands_for_many(id)) {
    work -= 2 * node.count;
    return readers_.each(id, [&](int32_t reader) { ++work, wake(reader); });
  }
  const Range reach = bound(network, node, ranges_.data());
  if (node.op == Op::Element || node.op == Op::Lookup) work += std::min<Int>(ranges_[node.a].size(), 1024);
  if (node.op == Op::Bucket) work += 2 * network.nodes[node.c].count;
  if (!reach.covers(ranges_[id])) change(id, overlap(reach, ranges_[id]), false);
  if (!failed_ && !ranges_[id].covers(reach)) operation(node).narrow(*this, node, ranges_[id]);
}

bool Propagator::run(Int work_limit) {
  while (!cheap_.empty() || !dear_.empty()) {
    auto& queue = cheap_.empty() ? dear_ : cheap_;
    const int32_t id = queue.front();
    queue.pop_front();
    status_[id] = Asleep;
    if (!failed_ && work <= work_limit) revise(failed_at = id);
  }
  return !std::exchange(failed_, false);
}

void Propagator::rollback(size_t to) {
  for (; trail_.size() > to; trail_.pop_back()) ranges_[trail_.back().first] = trail_.back().second;
}

}  // namespace noodle
