// A sequence of any integers, held as one list of the engine's store. Its elements stand for the values,
// which may repeat. Positions are not checked.
#pragma once

#include <memory>
#include <unordered_map>

#include "lists/lists.hpp"
#include "lists/sequence/change.hpp"

namespace noodle::sequence {

class Sequence {
 public:
  explicit Sequence(std::vector<Value> values) { reset(std::move(values)); }

  // These see a move that is still a draft.
  Index size() const { return lists_->size(0); }
  Value operator[](Index position) const;
  // The first position that holds `value`, or kAbsent.
  Index position_of(Value value) const;
  std::vector<Index> positions_of(Value value) const;
  std::vector<Value> values() const;
  // A copy that never changes. It is made once for each order.
  std::shared_ptr<Sequence> frozen();

  // A move stays a draft until the next change, or lay_out().
  void apply(const Change& change);
  void lay_out() { lists_->lay_out(); }
  // Of what is laid out: equal at two moments only if that is.
  std::pair<Int, Int> version() const { return {resets_, lists_->version(0)}; }

  size_t checkpoint() { return lists_->checkpoint(); }
  void rollback(size_t checkpoint) { lists_->rollback(checkpoint); }
  void commit();

 private:
  void reset(std::vector<Value> values);
  Index position_of_element(int32_t element) const;
  auto elements_of(Value value) const;

  std::optional<Lists> lists_;
  std::vector<Value> values_;                                 // of each element
  mutable std::unordered_multimap<Value, int32_t> by_value_;  // filled when it is first needed
  Int resets_ = 0, frozen_version_ = -1;
  std::shared_ptr<Sequence> frozen_;
};

}  // namespace noodle::sequence
