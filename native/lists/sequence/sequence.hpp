// Immutable sequences of integers, after De Landtsheer, Ospina, Guyot, Germeau and Ponsard,
// "Supporting Efficient Global Moves on Sequences in Constraint-based Local Search Engines".
#pragma once

#include "lists/sequence/concrete.hpp"

namespace noodle::sequence {

// A concrete sequence under a stack of changes. Copies cost O(1). Positions are not checked.
class Sequence {
 public:
  // Each stacked change slows every query, so a taller stack is made concrete.
  static constexpr int kMaxStack = 32;

  // Positions that no stacked change has parted. `piece` sends them to the concrete sequence's,
  // unless the stretch is one value that a stacked change inserted.
  struct Stretch {
    Piece piece;
    const Value* inserted;
  };

  Sequence(std::vector<Value> values, double piece_ratio)
      : Sequence(Concrete(std::move(values)), piece_ratio) {}

  Sequence stacked(const Change& change) const;
  Sequence updated(const Change& change) const;
  // The same values with nothing stacked.
  Sequence settled() const;

  Index size() const { return size_; }
  double piece_ratio() const { return piece_ratio_; }
  int stack_height() const { return top_ ? top_->height : 0; }
  const Concrete& concrete() const { return *concrete_; }

  Value operator[](Index position) const {
    for (const Layer* layer = top_.get(); layer; layer = layer->below.get()) {
      if (layer->change.inserts(position)) return layer->change.value;
      position = layer->change.inverse().destination(position)(position);
    }
    return (*concrete_)[position];
  }

  // The first position that holds `value`, or kAbsent.
  Index position_of(Value value) const {
    Index first = kAbsent;
    for_each_position(value, [&](Index at) { first = first == kAbsent ? at : std::min(first, at); });
    return first;
  }

  std::vector<Index> positions_of(Value value) const;
  Stretch stretch_at(Index position) const;
  std::vector<Value> values() const;

 private:
  struct Layer {
    Change change;
    std::shared_ptr<const Layer> below;
    int height;
  };

  Sequence(Concrete concrete, double piece_ratio)
      : concrete_(std::make_shared<Concrete>(std::move(concrete))),
        size_(concrete_->size()),
        piece_ratio_(piece_ratio) {}

  // Where a position as it was at layer `since` (null for the concrete sequence) is at `layer`.
  static Index follow(const Layer* layer, const Layer* since, Index position);
  Sequence replayed(const Layer* layer) const;

  template <class Visit>
  void for_each_position(Value value, Visit visit) const {
    const auto visit_survivor = [&](const Layer* since, Index position) {
      if (top_) position = follow(top_.get(), since, position);
      if (position != kAbsent) visit(position);
    };
    concrete_->for_each_position(value, [&](Index position) { visit_survivor(nullptr, position); });
    for (const Layer* layer = top_.get(); layer; layer = layer->below.get()) {
      const Change& change = layer->change;
      if (change.kind == Change::Kind::Insert && change.value == value) visit_survivor(layer, change.first);
    }
  }

  std::shared_ptr<const Concrete> concrete_;
  std::shared_ptr<const Layer> top_;
  Index size_;
  double piece_ratio_;
};

// A place in a sequence, which must outlive it. A step costs a look-up only where a piece ends.
class Explorer {
 public:
  Explorer(const Sequence& sequence, Index position);

  Index position() const { return position_; }
  Value value() const { return *value_; }

  // The position `steps` further on must be in `sequence`, which is the one being explored.
  Explorer moved(const Sequence& sequence, Index steps) const {
    if (!run_.holds(position_ + steps)) return {sequence, position_ + steps};
    Explorer result = *this;
    result.position_ += steps;
    result.value_ += steps * run_.step;
    return result;
  }

 private:
  Index position_;
  Piece run_;
  const Value* value_;
};

}  // namespace noodle::sequence
