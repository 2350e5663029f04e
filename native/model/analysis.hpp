// Turns freshly grounded nodes into a network that can be evaluated.
#pragma once

#include "model/network.hpp"

namespace noodle {

// Where a node came from, for messages.
struct Origin {
  int line = 0;
  bool guarded = false;
};

// Orders and bounds the nodes and links each to its readers. Refuses cycles, overflow and stray indices.
void analyse(Network& network, std::vector<Origin> origins);

// The same for one that has been rewritten, and whose bounds still hold. What cannot vary becomes a constant.
void reorder(Network& network);

// Intervals can grow without end along a recurrence whose values stay small. So where the bounds of its
// inputs let a node overflow, this puts a RangeCheck before each wide input. It gives the node's new bound.
Range check_inputs(Network& network, int32_t id, std::vector<Origin>& origins);

// Evaluates a few configurations, so that most true overflows show at load and not in a search.
void try_range_checks(const Network& network);

struct RangeLimit {
  Int magnitude;
  int line;
};

[[noreturn]] void refuse_overflow(int line);

}  // namespace noodle
