#include "model/subproblem.hpp"

#include <queue>

#include "model/operation.hpp"

namespace noodle {

Subproblem::Subproblem(const Network& network, const Implied& implied)
    : network_(network),
      implied_(implied),
      readers_(network),
      values_(network.nodes.size()),
      reach_(network.bounds),
      queued_(network.nodes.size()) {
  // Their sums are of no use here, and long.
  for (const ConstraintType& type : network.types) queued_[type.total] = 1;
  distinct_in_.assign(network.nodes.size(), -1);
  for (const Constraint& constraint : network.constraints)
    if (const Node& node = network.nodes[constraint.node]; node.op == Op::AllDifferent)
      for (const Operand& item : network.operands_of(node))
        if (distinct_in_[item.node] < 0) distinct_in_[item.node] = constraint.node;
}

void Subproblem::spread(std::span<const int32_t> freed) {
  std::priority_queue<std::pair<int32_t, int32_t>> queue;  // negated level, node
  const auto reach = [&](int32_t id) {
    reached_.push_back(id);
    readers_.each(id, [&](int32_t reader) {
      if (!std::exchange(queued_[reader], 1)) queue.emplace(-network_.nodes[reader].level, reader);
    });
  };
  for (int32_t decision : freed) reach_[decision] = implied_.ranges[decision], reach(decision);
  while (!queue.empty()) {
    const int32_t id = queue.top().second;
    queue.pop();
    queued_[id] = 0;
    const Node& node = network_.nodes[id];
    work += 8 + node.count;
    if (!readers_.stands_for_many(id)) reach_[id] = bound(network_, node, reach_.data());
    if (readers_.stands_for_many(id) || reach_[id] != exactly(values_[id])) reach(id);
  }
}

Subproblem::Text Subproblem::text(const Request& request) {
  spread(request.freed);
  Text result{};
  try {
    result = encode(request);
  } catch (const Encoder::TooLarge&) {
  } catch (const Encoder::Unsupported&) {
  }
  for (int32_t id : reached_) set(id, values_[id]);
  reached_.clear();
  work += std::ssize(result.model);
  return result;
}

Subproblem::Text Subproblem::encode(const Request& request) {
  Encoder encoder(network_, reach_.data(), request.lenient ? network_.bounds.data() : implied_.ranges.data(),
                  request.most_bytes);
  if (!request.lenient) encoder.distinct_in = distinct_in_;
  std::vector<std::pair<int32_t, Int>> hint;
  for (int32_t decision : request.freed) {
    const int32_t own = encoder.declare(decision, implied_.holes[decision].get());
    if (request.hint) hint.emplace_back(own, values_[decision]);
  }
  for (int32_t decision : request.freed) encoder.declare_labels(decision);
  for (const auto& [earlier, later, lag] : request.precedences)
    encoder.linear(encoder.value(later) - encoder.value(earlier), at_least(lag));
  bool is_exact = true;
  Affine minimised;
  std::ranges::sort(reached_);
  for (int32_t id : reached_) {
    const int32_t c = network_.constraint_at[id];
    if (c < 0 || implied_.absorbed[c] >= 0) continue;
    try {
      if (request.lenient && values_[id] > 0) {
        try {
          const Literal holds = encoder.lies_in(encoder.value(id), exactly(0));
          minimised.add(encoder.value(id)).add(encoder.number(~holds));
          continue;
        } catch (const Encoder::Unsupported&) {
        }
      }
      encoder.require(id, exactly(0));
    } catch (const Encoder::Unsupported&) {
      is_exact = false;
    }
  }
  if (request.optimise) {
    minimised = encoder.value(network_.objective) * network_.sense;
    encoder.linear(minimised, at_most(request.at_most));
  }
  for (const Branching& each : request.branching) encoder.advise(each);
  return {encoder.finish(&minimised, hint), is_exact};
}

}  // namespace noodle
