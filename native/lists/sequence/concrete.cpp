#include "lists/sequence/concrete.hpp"

#include <atomic>
#include <numeric>

namespace noodle::sequence {
namespace {

uint64_t next_serial() {
  static std::atomic<uint64_t> count = 0;
  return ++count;
}

}  // namespace

Table::Table(std::vector<Value> values) : values_(std::move(values)), by_value_(values_.size()) {
  uint64_t largest = 0;
  for (Value value : values_) largest = std::max(largest, uint64_t(value));
  if (largest >= 16 * values_.size()) {
    std::iota(by_value_.begin(), by_value_.end(), 0);
    std::sort(by_value_.begin(), by_value_.end(), [&](Index a, Index b) { return values_[a] < values_[b]; });
    return;
  }
  starts_.resize(largest + 2);
  for (Value value : values_) ++starts_[value];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (Index slot = 0; slot < size(); ++slot) by_value_[--starts_[values_[slot]]] = slot;
}

Table Table::appended(Value value) const {
  Table result = *this;
  result.starts_.clear();
  result.by_value_.insert(result.by_value_.begin() + (search(value).data() - by_value_.data()), size());
  result.values_.push_back(value);
  return result;
}

std::span<const Index> Table::search(Value value) const {
  const Index *begin = by_value_.data(), *end = begin + by_value_.size();
  const Index* low = std::partition_point(begin, end, [&](Index slot) { return values_[slot] < value; });
  return {low, std::find_if(low, end, [&](Index slot) { return values_[slot] != value; })};
}

Concrete::Concrete(std::vector<Value> values)
    : size_(Index(values.size())),
      serial_(next_serial()),
      map_(size_),
      stored_(std::make_shared<Table>(std::move(values))) {}

Concrete::Concrete(const Concrete& before, const Change& change)
    : size_(before.size_ + change.growth()),
      serial_(next_serial()),
      map_(before.map_.updated(change, before.first_inserted_slot() + before.inserted_count())),
      stored_(before.stored_),
      inserted_(before.inserted_) {
  if (change.kind != Change::Kind::Insert) return;
  inserted_ = std::make_shared<Table>(inserted_ ? inserted_->appended(change.value) : Table({change.value}));
}

Concrete Concrete::updated(const Change& change, double piece_ratio) const {
  Concrete result(*this, change);
  // Inserted values count too: each insertion copies them, even when they make few pieces.
  const double limit = piece_ratio * result.size_;
  if (double(result.map_.pieces().size()) > std::max(1.0, limit) || result.inserted_count() > limit) {
    return Concrete(result.values());
  }
  return result;
}

std::vector<Value> Concrete::values() const {
  std::vector<Value> values(size_);
  for (const Piece& piece : map_.pieces()) {
    const Value* start = &in_slot(piece.to);
    if (piece.step > 0) {
      std::copy_n(start, piece.length, &values[piece.from]);
    } else {
      std::reverse_copy(start - (piece.length - 1), start + 1, &values[piece.from]);
    }
  }
  return values;
}

}  // namespace noodle::sequence
