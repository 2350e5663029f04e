// What each kind of node means. The kinds themselves are in evaluation/invariants.
#pragma once

#include <array>

#include "model/network.hpp"

namespace noodle {

struct Operation {
  const char* name = nullptr;
  // The node's value from those of its inputs, with nothing remembered.
  Int (*evaluate)(const Network&, const Node&, const Int* values) = nullptr;
  // A range that holds the value whenever the inputs lie in theirs, or else kOverflow.
  Range (*bound)(const Network&, const Node&, const Range* ranges) = nullptr;
  // How a change of an input reaches the node.
  Edge::Kind (*listens)(const Network&, const Node&) = nullptr;
};

inline std::array<Operation, kMostOps> operations;

inline const Operation& operation(const Node& node) { return operations[size_t(node.op)]; }

inline Int compute(const Network& network, const Node& node, const Int* values) {
  return operation(node).evaluate(network, node, values);
}
inline Range bound(const Network& network, const Node& node, const Range* ranges) {
  return operation(node).bound(network, node, ranges);
}

}  // namespace noodle
