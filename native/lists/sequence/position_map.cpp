#include "lists/sequence/position_map.hpp"

#include <cstdlib>

namespace noodle::sequence {
namespace {

// Joins pieces that continue one another, so that undoing a change also undoes its cuts.
inline void append(std::vector<Piece>& pieces, const Piece& next) {
  if (!pieces.empty() && pieces.back().end() == next.from) {
    Piece& last = pieces.back();
    const Index step = next.to - last(next.from - 1);
    const auto continues = [step](const Piece& piece) { return piece.length == 1 || piece.step == step; };
    if (std::abs(step) == 1 && continues(last) && continues(next)) {
      last.length += next.length;
      last.step = step;
      return;
    }
  }
  pieces.push_back(next);
}

}  // namespace

PositionMap::PositionMap(Index size) {
  if (size > 0) to_slots_ = to_positions_ = {{0, 0, size, 1}};
}

PositionMap PositionMap::updated(const Change& change, Index new_slot) const {
  PositionMap result(0);
  result.to_slots_.reserve(to_slots_.size() + 3);
  result.to_positions_.reserve(to_positions_.size() + 3);

  const Change undo = change.inverse();
  const Index new_size = size() + change.growth();
  for (Index position = 0; position < new_size; position = result.size()) {
    if (change.inserts(position)) {
      append(result.to_slots_, {position, new_slot, 1, 1});
      continue;
    }
    const Piece origin = undo.destination(position);
    const Index end = std::min(origin.end(), new_size);
    for (const Piece* old = &piece_at(origin(position));; old += origin.step) {
      append(result.to_slots_, origin.then(*old, position));
      if ((position = result.size()) == end) break;
    }
  }

  for (const Piece& old : to_positions_) {
    for (Index slot = old.from; slot < old.end();) {
      if (change.removes(old(slot))) {
        ++slot;
        continue;
      }
      const Piece piece = old.then(change.destination(old(slot)), slot);
      append(result.to_positions_, piece);
      slot = piece.end();
    }
  }
  if (change.kind == Change::Kind::Insert) append(result.to_positions_, {new_slot, change.first, 1, 1});
  return result;
}

}  // namespace noodle::sequence
