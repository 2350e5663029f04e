// The routes of many vehicles in one sequence. Vehicle v starts at node v and returns to it from
// the end of its route. Start nodes come in order, from position 0, and never move.
#pragma once

#include "lists/sequence/sequence.hpp"

namespace noodle::sequence {

struct Fleet {
  Index vehicles;

  bool is_start(Value node) const { return node < vehicles; }

  Index vehicle_at(const Sequence& routes, Index position) const {
    Index low = 0;
    for (Index count = vehicles; count > 1; count -= count / 2) {
      if (routes.position_of(low + count / 2) <= position) low += count / 2;
    }
    return low;
  }

  // The node that a vehicle drives to from `position`.
  Value next_stop(const Sequence& routes, Index position) const {
    if (position + 1 == routes.size()) return vehicles - 1;
    const Value node = routes[position + 1];
    return is_start(node) ? node - 1 : node;
  }
};

}  // namespace noodle::sequence
