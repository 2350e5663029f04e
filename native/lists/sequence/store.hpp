// A sequence variable: a current value, nested checkpoints, and the invariants that listen to it.
#pragma once

#include <limits>

#include "lists/sequence/fleet.hpp"

namespace noodle::sequence {

class Invariant {
 public:
  virtual ~Invariant() = default;

  virtual void changing(const Sequence& before, const Change& change) = 0;
  virtual void checkpoint() = 0;
  virtual void rollback() = 0;
  virtual void release() = 0;
  // It has data for the values below this.
  virtual Value node_limit() const { return std::numeric_limits<Value>::max(); }
};

// Changes are tentative while a checkpoint is open.
class Store {
 public:
  // With no vehicles any integers will do; with some, they must follow the rules of Fleet.
  Store(std::vector<Value> values, Index vehicles);

  const Sequence& value() const { return value_; }
  Sequence& value() { return value_; }
  Fleet fleet() const { return fleet_; }

  // Throws unless a change, whose positions are in range, keeps the rules of the routes.
  void check_routes(const Change& change) const;
  // Checks nothing.
  void apply(const Change& change);

  void checkpoint();
  // Returns to the latest checkpoint, which stays open.
  void rollback();
  // Closes the latest checkpoint and keeps the current value.
  void release();

  // `Kind` is built from the store as it is now, and the arguments.
  template <class Kind, class... Arguments>
  std::shared_ptr<Kind> track(Arguments&&... arguments) {
    require_no_checkpoint();
    auto invariant = std::make_shared<Kind>(*this, std::forward<Arguments>(arguments)...);
    invariants_.push_back(invariant);
    return invariant;
  }

 private:
  void require_checkpoint() const;
  void require_no_checkpoint() const;

  Sequence value_;
  Fleet fleet_;
  std::vector<size_t> checkpoints_;
  std::vector<std::shared_ptr<Invariant>> invariants_;
};

}  // namespace noodle::sequence
