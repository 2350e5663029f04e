#include "lists/sequence/invariants.hpp"

namespace noodle::sequence {
namespace {

// The margin covers the few extra terms of a delta, and the two directions of a flipped arc.
void require_summable(int64_t weight, size_t nodes, const char* what) {
  const int64_t limit = std::numeric_limits<int64_t>::max() / 8 / int64_t(nodes + 1);
  if (weight < -limit || weight > limit) {
    throw std::overflow_error(std::string(what) + " of " + std::to_string(weight) +
                              " could overflow a 64-bit sum; the limit is " + std::to_string(limit));
  }
}

std::vector<Value> reversed(std::vector<Value> values) {
  std::reverse(values.begin(), values.end());
  return values;
}

}  // namespace

RouteTotals::RouteTotals(const Store& store, size_t outputs, Value node_limit)
    : fleet_(store.fleet()), node_limit_(node_limit), totals_(outputs) {
  for (Value node : store.value().values()) {
    if (node >= node_limit) {
      throw std::invalid_argument("node " + std::to_string(node) + " is in the routes, but the data covers " +
                                  std::to_string(node_limit) + " nodes");
    }
  }
}

void RouteTotals::rollback() {
  for (; trail_.size() > marks_.back(); trail_.pop_back()) {
    totals_[trail_.back().first] -= trail_.back().second;
  }
}

void RouteTotals::release() {
  marks_.pop_back();
  if (marks_.empty()) trail_.clear();
}

Distances::Distances(Metric metric) : metric_(std::move(metric)), nodes_(metric_->size()) {
  require_summable(metric_->upper_bound(), nodes_, "a distance");
}

Distances::Distances(std::vector<int64_t> matrix, size_t nodes) : matrix_(std::move(matrix)), nodes_(nodes) {
  for (size_t a = 0; a < nodes; ++a) {
    for (size_t b = 0; b < nodes; ++b) {
      require_summable((*this)(a, b), nodes, "a distance");
      symmetric_ = symmetric_ && (*this)(a, b) == (*this)(b, a);
    }
  }
}

RouteDistance::RouteDistance(const Store& store, Distances distances)
    : RouteTotals(store, 1, Value(distances.nodes())), distance_(std::move(distances)) {
  const Sequence& routes = store.value();
  for (Index at = 0; at < routes.size(); ++at) add(0, distance_(routes[at], fleet_.next_stop(routes, at)));
}

void RouteDistance::changing(const Sequence& before, const Change& change) {
  const auto detour = [&](Value from, Value enter, Value leave, Value to) {
    return distance_(from, enter) + distance_(leave, to) - distance_(from, to);
  };
  const auto detour_after = [&](Index position, Value enter, Value leave) {
    return detour(before[position], enter, leave, fleet_.next_stop(before, position));
  };
  if (change.kind == Change::Kind::Insert) {
    return add(0, detour_after(change.after, change.value, change.value));
  }

  const Value previous = before[change.first - 1], next = fleet_.next_stop(before, change.last);
  Value enter = before[change.first], leave = before[change.last];
  int64_t delta = -detour(previous, enter, leave, next);
  if (change.kind == Change::Kind::Move) {
    if (change.flip) std::swap(enter, leave);
    delta += change.after == change.first - 1 ? detour(previous, enter, leave, next)
                                              : detour_after(change.after, enter, leave);
  }
  if (change.flip && !distance_.symmetric()) {
    delta += flip_costs_.of_arcs(before, change.first, change.last,
                                 [&](Value a, Value b) { return distance_(b, a) - distance_(a, b); });
  }
  add(0, delta);
}

Demands::Demands(std::vector<int64_t> demands) : demands_(std::move(demands)) {
  for (int64_t demand : demands_) require_summable(demand, demands_.size(), "a demand");
}

Restrictions::Restrictions(Fleet fleet, const std::vector<std::pair<Value, Value>>& nodes_and_vehicles)
    : forbidden_(fleet.vehicles) {
  for (const auto& [node, vehicle] : nodes_and_vehicles) {
    if (node < 0) throw std::invalid_argument("node " + std::to_string(node) + " is negative");
    if (vehicle < 0 || vehicle >= fleet.vehicles) {
      throw std::invalid_argument("vehicle " + std::to_string(vehicle) + " is not in 0.." +
                                  std::to_string(fleet.vehicles - 1));
    }
    forbidden_[vehicle].push_back(node);
  }
  for (auto& nodes : forbidden_) std::sort(nodes.begin(), nodes.end());
}

Flipped::Flipped(const Store& store) : output_(reversed(store.value().values()), 0) {}

}  // namespace noodle::sequence
