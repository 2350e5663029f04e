#include "lists/sequence/sequence.hpp"

namespace noodle::sequence {

Sequence Sequence::stacked(const Change& change) const {
  Sequence result = stack_height() < kMaxStack ? *this : settled();
  const int height = result.stack_height() + 1;
  result.top_ = std::make_shared<Layer>(Layer{change, std::move(result.top_), height});
  result.size_ += change.growth();
  return result;
}

Sequence Sequence::updated(const Change& change) const {
  if (top_) return settled().updated(change);
  return {concrete_->updated(change, piece_ratio_), piece_ratio_};
}

Sequence Sequence::settled() const { return top_ ? replayed(top_.get()) : *this; }

Sequence Sequence::replayed(const Layer* layer) const {
  if (layer->below) return replayed(layer->below.get()).updated(layer->change);
  return {concrete_->updated(layer->change, piece_ratio_), piece_ratio_};
}

Index Sequence::follow(const Layer* layer, const Layer* since, Index position) {
  if (layer == since) return position;
  position = follow(layer->below.get(), since, position);
  if (position == kAbsent || layer->change.removes(position)) return kAbsent;
  return layer->change.destination(position)(position);
}

std::vector<Index> Sequence::positions_of(Value value) const {
  std::vector<Index> positions;
  for_each_position(value, [&](Index position) { positions.push_back(position); });
  std::sort(positions.begin(), positions.end());
  return positions;
}

Sequence::Stretch Sequence::stretch_at(Index position) const {
  Piece piece{0, 0, size_, 1};
  for (const Layer* layer = top_.get(); layer; layer = layer->below.get()) {
    if (layer->change.inserts(piece(position))) return {{position, 0, 1, 1}, &layer->change.value};
    piece = piece.then(layer->change.inverse().destination(piece(position)), position);
  }
  return {piece, nullptr};
}

std::vector<Value> Sequence::values() const {
  if (size_ == 0) return {};
  Explorer explorer(*this, 0);
  std::vector<Value> values{explorer.value()};
  while (explorer.position() + 1 < size_) values.push_back((explorer = explorer.moved(*this, 1)).value());
  return values;
}

Explorer::Explorer(const Sequence& sequence, Index position) : position_(position) {
  const auto [piece, inserted] = sequence.stretch_at(position);
  run_ = inserted ? piece : piece.then(sequence.concrete().map().piece_at(piece(position)), position);
  value_ = inserted ? inserted : &sequence.concrete().in_slot(run_(position));
}

}  // namespace noodle::sequence
