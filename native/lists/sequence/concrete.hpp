// An immutable sequence as a position map over stored values, which its successors share.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lists/sequence/position_map.hpp"

namespace noodle::sequence {

// Values by slot, and slots by value.
class Table {
 public:
  explicit Table(std::vector<Value> values);
  Table appended(Value value) const;

  Index size() const { return Index(values_.size()); }
  const Value& operator[](Index slot) const { return values_[slot]; }

  std::span<const Index> slots_of(Value value) const {
    if (starts_.empty()) return search(value);
    if (uint64_t(value) >= starts_.size() - 1) return {};
    return {by_value_.data() + starts_[value], by_value_.data() + starts_[value + 1]};
  }

 private:
  std::span<const Index> search(Value value) const;

  std::vector<Value> values_;
  std::vector<Index> by_value_;
  std::vector<Index> starts_;  // Into by_value_, for each value; empty unless the values are dense.
};

class Concrete {
 public:
  explicit Concrete(std::vector<Value> values);

  // Regularises, in O(n), if the result has more than `piece_ratio` pieces a value.
  Concrete updated(const Change& change, double piece_ratio) const;

  Index size() const { return size_; }
  const PositionMap& map() const { return map_; }
  // Tells apart the sequences that a cache may have been made for.
  uint64_t serial() const { return serial_; }
  std::vector<Value> values() const;

  // The slots of one piece are consecutive in memory.
  const Value& in_slot(Index slot) const {
    return slot < first_inserted_slot() ? (*stored_)[slot] : (*inserted_)[slot - first_inserted_slot()];
  }
  Value operator[](Index position) const { return in_slot(map_.piece_at(position)(position)); }

  template <class Visit>
  void for_each_position(Value value, Visit visit) const {
    const auto visit_slot = [&](Index slot) {
      if (const Index position = map_.position_of(slot); position != kAbsent) visit(position);
    };
    for (Index slot : stored_->slots_of(value)) visit_slot(slot);
    if (!inserted_) return;
    for (Index slot : inserted_->slots_of(value)) visit_slot(first_inserted_slot() + slot);
  }

 private:
  Concrete(const Concrete& before, const Change& change);

  // One slot is left unused, so that no piece spans both tables.
  Index first_inserted_slot() const { return stored_->size() + 1; }
  Index inserted_count() const { return inserted_ ? inserted_->size() : 0; }

  Index size_;
  uint64_t serial_;
  PositionMap map_;
  std::shared_ptr<const Table> stored_, inserted_;  // Before and since the last regularisation.
};

}  // namespace noodle::sequence
