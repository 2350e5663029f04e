// The piecewise-affine bijection between positions and the slots where values are stored.
#pragma once

#include <vector>

#include "lists/sequence/change.hpp"

namespace noodle::sequence {

class PositionMap {
 public:
  // The identity on `size` positions.
  explicit PositionMap(Index size);

  // O(k) for k pieces. An inserted value takes `new_slot`, which is above every slot in use.
  PositionMap updated(const Change& change, Index new_slot) const;

  Index size() const { return to_slots_.empty() ? 0 : to_slots_.back().end(); }
  const std::vector<Piece>& pieces() const { return to_slots_; }
  const Piece& piece_at(Index position) const { return last_up_to(to_slots_, position); }

  // kAbsent for the slot of a removed value.
  Index position_of(Index slot) const {
    if (to_positions_.empty()) return kAbsent;
    const Piece& piece = last_up_to(to_positions_, slot);
    return piece.holds(slot) ? piece(slot) : kAbsent;
  }

 private:
  // Unlike std::upper_bound this compiles to no branches, which would be unpredictable here.
  static const Piece& last_up_to(const std::vector<Piece>& pieces, Index x) {
    const Piece* low = pieces.data();
    for (size_t count = pieces.size(); count > 1; count -= count / 2) {
      low = low[count / 2].from <= x ? low + count / 2 : low;
    }
    return *low;
  }

  std::vector<Piece> to_slots_, to_positions_;
};

}  // namespace noodle::sequence
