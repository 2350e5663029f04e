// For an invariant whose delta needs its other inputs as they were before their own calls. It keeps a copy of
// each node's operands, whose weights are their places from 1.
#pragma once

#include "evaluation/invariant.hpp"
#include "model/grounder.hpp"

namespace noodle {

class Mirrored : public Invariant {
 public:
  Mirrored(const Network& network, const Int* values)
      : Invariant(network, values), copies_(network.details.size()) {}
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Delta; }

  void reset(const Node& node) override { copies_[node.detail] = gathered(network_, node, values_); }
  void commit() override { trail_.clear(); }
  void rollback(Int&) override {
    for (; !trail_.empty(); trail_.pop_back()) *trail_.back().first = trail_.back().second;
  }

 protected:
  static Values gathered(const Network& network, const Node& node, const Int* values) {
    Values copy;
    for (const Operand& operand : network.operands_of(node)) copy.push_back(values[operand.node]);
    return copy;
  }
  const Values& copy(const Node& node) const { return copies_[node.detail]; }
  void update(const Edge& edge, Int after) {
    Int& held = copies_[network_.nodes[edge.node].detail][edge.weight - 1];
    trail_.emplace_back(&held, std::exchange(held, after));
  }

 private:
  std::vector<Values> copies_;  // by detail
  std::vector<std::pair<Int*, Int>> trail_;
};

// Posts a node whose operands are the first item of each list, then the second of each, and so on; then
// `last`.
inline void post_mirrored(Grounder& grounder, const std::string& name, Node node,
                          const std::vector<std::vector<Ground>>& lists,
                          const std::vector<Ground>& last = {}) {
  std::vector<Operand> operands;
  const auto add = [&](Ground item) {
    operands.push_back({grounder.node_of(item), std::ssize(operands) + 1});
  };
  for (const auto& list : lists)
    if (list.size() != lists[0].size()) grounder.refuse(name + " needs lists of one length");
  for (size_t i = 0; i < lists[0].size(); ++i)
    for (const auto& list : lists) add(list[i]);
  std::ranges::for_each(last, add);
  if (node.detail < 0) node.detail = grounder.network().add_detail(name);
  grounder.post({0, grounder.make(node, operands)});
}

}  // namespace noodle
