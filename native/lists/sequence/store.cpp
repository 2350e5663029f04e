#include "lists/sequence/store.hpp"

#include <stdexcept>
#include <string>

namespace noodle::sequence {
namespace {

[[noreturn]] void refuse_node(Value node, const std::string& cause) {
  throw std::invalid_argument("node " + std::to_string(node) + " " + cause);
}

void require_routes(const Sequence& routes, Fleet fleet) {
  Value starts = 0;
  for (Value node : routes.values()) {
    if (node < 0) refuse_node(node, "is negative");
    if (routes.positions_of(node).size() > 1) refuse_node(node, "is in the routes twice");
    if (starts == 0 && node != 0) refuse_node(node, "comes before start node 0, which must be first");
    if (!fleet.is_start(node)) continue;
    if (node != starts) refuse_node(starts, "starts a route, and must come before " + std::to_string(node));
    ++starts;
  }
  if (starts < fleet.vehicles) refuse_node(starts, "starts a route, and is missing");
}

}  // namespace

Store::Store(std::vector<Value> values, Index vehicles) : value_(std::move(values)), fleet_{vehicles} {
  if (vehicles > 0) require_routes(value_, fleet_);
}

void Store::check_routes(const Change& change) const {
  if (fleet_.vehicles == 0) return;
  if (change.kind == Change::Kind::Insert) {
    if (change.value < 0) refuse_node(change.value, "is negative");
    if (value_.position_of(change.value) != kAbsent) refuse_node(change.value, "is in the routes already");
    for (const auto& invariant : invariants_) {
      if (change.value >= invariant->node_limit()) {
        refuse_node(change.value, "is beyond the " + std::to_string(invariant->node_limit()) +
                                      " nodes that an invariant has data for");
      }
    }
  } else if (const Index vehicle = fleet_.vehicle_at(value_, change.last);
             value_.position_of(vehicle) >= change.first) {
    refuse_node(vehicle, "starts a route, so it cannot be moved or removed");
  }
  if (change.after < 0) refuse_node(0, "starts the first route, so nothing can go before it");
}

void Store::apply(const Change& change) {
  value_.lay_out();
  for (const auto& invariant : invariants_) invariant->changing(value_, change);
  value_.apply(change);
  if (checkpoints_.empty()) value_.commit();
}

void Store::checkpoint() {
  checkpoints_.push_back(value_.checkpoint());
  for (const auto& invariant : invariants_) invariant->checkpoint();
}

void Store::rollback() {
  require_checkpoint();
  value_.rollback(checkpoints_.back());
  for (const auto& invariant : invariants_) invariant->rollback();
}

void Store::release() {
  require_checkpoint();
  if (checkpoints_.size() == 1) value_.commit();
  checkpoints_.pop_back();
  for (const auto& invariant : invariants_) invariant->release();
}

void Store::require_checkpoint() const {
  if (checkpoints_.empty()) throw std::runtime_error("no checkpoint is open; call checkpoint() first");
}

void Store::require_no_checkpoint() const {
  if (!checkpoints_.empty()) throw std::runtime_error("add invariants while no checkpoint is open");
}

}  // namespace noodle::sequence
