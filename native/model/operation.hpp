// What each kind of node means. The kinds themselves are in evaluation/invariants.
#pragma once

#include <array>

#include "model/network.hpp"

namespace noodle {

class Encoder;
class Propagator;
struct Affine;

// What a node's value may do as one input rises.
enum Slope : uint8_t { Flat, Rises, Falls, Either };
inline Slope slope_of(bool may_rise, bool may_fall) { return Slope(may_rise | may_fall << 1); }

struct Operation {
  const char* name = nullptr;
  // The node's value from those of its inputs, with nothing remembered.
  Int (*evaluate)(const Network&, const Node&, const Int* values) = nullptr;
  // A range that holds the value whenever the inputs lie in theirs, or else kOverflow.
  Range (*bound)(const Network&, const Node&, const Range* ranges) = nullptr;
  // How a change of an input reaches the node.
  Edge::Kind (*listens)(const Network&, const Node&) = nullptr;
  // Narrows the inputs' ranges, given that the value must lie in `wanted`.
  void (*narrow)(Propagator&, const Node&, Range wanted) = nullptr;
  // For CP-SAT: the value of a node; or else, if it can, only that the value lies in `wanted`.
  Affine (*encode)(Encoder&, int32_t id) = nullptr;
  bool (*enforce)(Encoder&, const Node&, Range wanted) = nullptr;
  // For the input at a place of Network::input(), while all stay within their bounds.
  Slope (*slope)(const Network&, const Node&, int32_t place) = nullptr;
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
