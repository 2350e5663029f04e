// Quantities that follow a store from the symbolic form of its changes.
#pragma once

#include <optional>

#include "common/metric.hpp"
#include "lists/sequence/segment_sums.hpp"
#include "lists/sequence/store.hpp"

namespace noodle::sequence {

// An invariant over routes whose outputs are integers. A trail undoes their changes.
class RouteTotals : public Invariant {
 public:
  const std::vector<int64_t>& totals() const { return totals_; }

  void checkpoint() override { marks_.push_back(trail_.size()); }
  void rollback() override;
  void release() override;
  Value node_limit() const override { return node_limit_; }

 protected:
  RouteTotals(const Store& store, size_t outputs, Value node_limit);

  void add(Index output, int64_t amount) {
    totals_[output] += amount;
    if (!marks_.empty()) trail_.emplace_back(output, amount);
  }

  Fleet fleet_;

 private:
  Value node_limit_;
  std::vector<int64_t> totals_;
  std::vector<std::pair<Index, int64_t>> trail_;
  std::vector<size_t> marks_;
};

// From a node to itself is 0 whatever a matrix says, so an idle vehicle costs nothing.
class Distances {
 public:
  explicit Distances(Metric metric);
  Distances(std::vector<int64_t> matrix, size_t nodes);

  size_t nodes() const { return nodes_; }
  bool symmetric() const { return symmetric_; }
  int64_t operator()(Value a, Value b) const {
    return a == b ? 0 : metric_ ? (*metric_)(a, b) : matrix_[a * nodes_ + b];
  }

 private:
  std::optional<Metric> metric_;
  std::vector<int64_t> matrix_;
  size_t nodes_;
  bool symmetric_ = true;
};

// The distance that all vehicles drive.
class RouteDistance final : public RouteTotals {
 public:
  RouteDistance(const Store& store, Distances distances);
  void changing(const Sequence& before, const Change& change) override;

 private:
  Distances distance_;
  SegmentSums flip_costs_;
};

// A sum over each route of what its nodes weigh on its vehicle.
template <class Weights>
class RouteSums : public RouteTotals {
 public:
  RouteSums(const Store& store, Weights weights)
      : RouteTotals(store, weights.outputs(store.fleet()), weights.node_limit()),
        weights_(std::move(weights)),
        sums_(Weights::kSameOnEveryVehicle ? 1 : fleet_.vehicles) {
    Index vehicle = 0;
    for (Value node : store.value().values()) {
      if (fleet_.is_start(node)) vehicle = Index(node);
      add(weights_.output(vehicle), weights_(node, vehicle));
    }
  }

  void changing(const Sequence& before, const Change& change) override {
    if (change.kind != Change::Kind::Move) {
      const Index vehicle = fleet_.vehicle_at(before, change.after);
      const Value node = change.kind == Change::Kind::Insert ? change.value : before[change.first];
      return add(weights_.output(vehicle), change.growth() * weights_(node, vehicle));
    }
    if (change.after == change.first - 1) return;
    const Index from = fleet_.vehicle_at(before, change.first), to = fleet_.vehicle_at(before, change.after);
    if (from == to) return;
    add(weights_.output(from), -segment_weight(before, change, from));
    add(weights_.output(to), segment_weight(before, change, to));
  }

 private:
  int64_t segment_weight(const Sequence& before, const Change& change, Index vehicle) {
    return sums_[Weights::kSameOnEveryVehicle ? 0 : vehicle].of_values(
        before, change.first, change.last, [&](Value node) { return weights_(node, vehicle); });
  }

  Weights weights_;
  std::vector<SegmentSums> sums_;
};

// Weights that give the load of each vehicle.
class Demands {
 public:
  static constexpr bool kSameOnEveryVehicle = true;

  explicit Demands(std::vector<int64_t> demands);
  size_t outputs(Fleet fleet) const { return fleet.vehicles; }
  Index output(Index vehicle) const { return vehicle; }
  Value node_limit() const { return Value(demands_.size()); }
  int64_t operator()(Value node, Index) const { return demands_[node]; }

 private:
  std::vector<int64_t> demands_;
};

// Weights that count the nodes that are on a vehicle forbidden to them.
class Restrictions {
 public:
  static constexpr bool kSameOnEveryVehicle = false;

  Restrictions(Fleet fleet, const std::vector<std::pair<Value, Value>>& nodes_and_vehicles);
  size_t outputs(Fleet) const { return 1; }
  Index output(Index) const { return 0; }
  Value node_limit() const { return std::numeric_limits<Value>::max(); }
  int64_t operator()(Value node, Index vehicle) const {
    return std::binary_search(forbidden_[vehicle].begin(), forbidden_[vehicle].end(), node);
  }

 private:
  std::vector<std::vector<Value>> forbidden_;
};

// The sequence read backwards, as a store of its own that gets each change mirrored.
class Flipped final : public Invariant {
 public:
  explicit Flipped(const Store& store);
  std::shared_ptr<Sequence> value() { return output_.value().frozen(); }

  void changing(const Sequence& before, const Change& change) override {
    output_.apply(change.mirrored(before.size()));
  }
  void checkpoint() override { output_.checkpoint(); }
  void rollback() override { output_.rollback(); }
  void release() override { output_.release(); }

 private:
  Store output_;
};

}  // namespace noodle::sequence
