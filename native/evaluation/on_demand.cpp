#include "evaluation/on_demand.hpp"

#include "model/operation.hpp"

namespace noodle {

OnDemand::OnDemand(const Network& network)
    : network_(network), values_(network.nodes.size()), stamps_(network.nodes.size()) {
  std::fill_n(stamps_.begin(), network.decisions, kLive);
  for (int32_t id : network.order) stamps_[id] = kLive;
}

// Without recursion: a chain of derived variables can be as long as the instance.
Int OnDemand::worked_out(int32_t root, const Int* live) {
  const auto need = [&](int32_t input) {
    ++work;
    if (is_live(input))
      values_[input] = live[input];
    else if (stamps_[input] != stamp_)
      pending_.push_back(input);
  };
  for (pending_.push_back(root); !pending_.empty();) {
    const size_t waiting = pending_.size();
    const int32_t id = pending_.back();
    const Node& node = network_.nodes[id];
    if (stamps_[id] != stamp_) {
      if (node.op == Op::Element) {
        need(node.a), need(node.b);
        const int32_t chosen = pending_.size() == waiting ? network_.selected(node, values_.data()) : -1;
        if (chosen >= 0) need(chosen);
      } else {
        network_.each_input(node, need);
      }
      if (pending_.size() > waiting) continue;
      values_[id] = compute(network_, node, values_.data());
      stamps_[id] = stamp_;
    }
    pending_.pop_back();
  }
  return values_[root];
}

}  // namespace noodle
