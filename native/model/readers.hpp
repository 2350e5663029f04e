// Which nodes a change of range may reach. The network's own edges leave out the arrays of Elements.
#pragma once

#include <unordered_map>

#include "model/network.hpp"

namespace noodle {

class Readers {
 public:
  explicit Readers(const Network& network) : network_(network), hull_(network.variables, -1) {
    for (int32_t id : network.order) {
      const Node& node = network.nodes[id];
      if (node.op != Op::Hull && node.op != Op::Scatter) continue;
      if (node.op == Op::Hull)
        for (const Operand& element : network.operands_of(node)) hull_[element.node] = id;
      through_.try_emplace(id);
    }
    for (int32_t id : network.order)
      if (const Node& node = network.nodes[id]; node.op == Op::Element || node.op == Op::Bucket)
        through_[node.c].push_back(id);
    for (const Recurrence& own : network.recurrences)
      for (const Operand& input : network.operands_of(network.nodes[own.node]))
        if (network.nodes[input.node].op == Op::Hull) through_[input.node].push_back(own.node);
  }

  // A variable that Elements may read leads to its Hull, and that to them.
  template <class Visit>
  void each(int32_t id, Visit visit) const {
    for (const Edge& edge : network_.readers_of(id)) visit(edge.node);
    if (id < network_.variables && hull_[id] >= 0) visit(hull_[id]);
    if (stands_for_many(id))
      for (int32_t reader : through_.at(id)) visit(reader);
  }
  bool stands_for_many(int32_t id) const {
    return network_.nodes[id].op == Op::Hull || network_.nodes[id].op == Op::Scatter;
  }

 private:
  const Network& network_;
  std::vector<int32_t> hull_;
  std::unordered_map<int32_t, std::vector<int32_t>> through_;
};

}  // namespace noodle
