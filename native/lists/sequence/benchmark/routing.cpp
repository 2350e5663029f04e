#include <algorithm>
#include <numeric>
#include <utility>

#include "lists/sequence/benchmark/searches.hpp"
#include "lists/sequence/invariants.hpp"

namespace noodle::sequence::benchmark {
namespace {

constexpr int64_t kUnroutedPenalty = 10'000;

std::vector<Value> start_nodes(Index vehicles) {
  std::vector<Value> nodes(vehicles);
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

// Every neighbour is judged by applying it to the store, reading the objective and rolling back.
class Router {
 public:
  Router(const Metric& metric, const Neighbours& neighbours, Index vehicles, double piece_ratio)
      : neighbours_(neighbours),
        size_(Index(metric.size())),
        store_(start_nodes(vehicles), vehicles, piece_ratio),
        distance_(store_.track<RouteDistance>(Distances(metric))) {}

  BenchmarkResult run() {
    best_slope_first({{&Router::insert_unrouted_first, 10},
                      {&Router::insert_routed_first, 10},
                      {&Router::one_point_move, 10},
                      {&Router::two_opt, 20},
                      {&Router::three_opt, 10}});
    for (Neighbourhood widest{&Router::three_opt, 20}; improve(widest);) continue;
    return {routes().values(), distance_->totals()[0], evaluations_, moves_};
  }

 private:
  using Near = std::span<const Index>;

  struct Neighbourhood {
    bool (Router::*improve_at)(Index node, Near near);
    size_t width;
    Index resume = 0;
    double slope = std::numeric_limits<double>::infinity();
    int64_t exhausted_at = -1;  // The count of moves when it last found nothing.
  };

  // Slopes are gains for each node scanned or neighbour judged, where the paper's are for each second.
  void best_slope_first(std::vector<Neighbourhood> neighbourhoods) {
    while (true) {
      Neighbourhood* best = nullptr;
      for (Neighbourhood& other : neighbourhoods) {
        if (other.exhausted_at != moves_ && (!best || other.slope > best->slope)) best = &other;
      }
      if (!best) return;
      const int64_t cost = objective(), effort = evaluations_ + scanned_;
      if (!improve(*best)) best->exhausted_at = moves_;
      best->slope = double(cost - objective()) / double(evaluations_ + scanned_ - effort);
    }
  }

  // Takes the first improving move, looking on from the node where the last one was found.
  bool improve(Neighbourhood& neighbourhood) {
    to_beat_ = objective();
    store_.checkpoint();
    bool found = false;
    for (Index count = 0; count < size_ && !found; ++count, ++scanned_) {
      const Index node = std::exchange(neighbourhood.resume, (neighbourhood.resume + 1) % size_);
      const Near near(neighbours_[node]);
      found = (this->*neighbourhood.improve_at)(node, near.first(std::min(near.size(), neighbourhood.width)));
    }
    store_.release();
    moves_ += found;
    return found;
  }

  bool improves(const Change& change) {
    ++evaluations_;
    store_.apply(change);
    if (objective() < to_beat_) return true;
    store_.rollback();
    return false;
  }

  bool insert_unrouted_first(Index node, Near near) {
    if (position(node) != kAbsent) return false;
    return std::ranges::any_of(near, [&](Index other) {
      const Index after = position(other);
      return after != kAbsent && improves(Change::insert(after + 1, node));
    });
  }

  bool insert_routed_first(Index node, Near near) {
    const Index after = position(node);
    return after != kAbsent && std::ranges::any_of(near, [&](Index other) {
             return position(other) == kAbsent && improves(Change::insert(after + 1, other));
           });
  }

  bool one_point_move(Index node, Near near) {
    const Index at = position(node);
    if (at == kAbsent || store_.fleet().is_start(node)) return false;
    return std::ranges::any_of(near, [&](Index other) {
      const Index after = position(other);
      return after != kAbsent && after != at - 1 && improves(Change::move(at, at, after, false));
    });
  }

  bool two_opt(Index node, Near near) {
    const Index at = position(node);
    if (at == kAbsent) return false;
    const Index begin = position(store_.fleet().vehicle_at(routes(), at)), end = route_end(at);
    return std::ranges::any_of(near, [&](Index other) {
      const Index there = position(other), low = std::min(at, there), high = std::max(at, there);
      return low >= begin && high < end && low + 1 < high && improves(Change::move(low + 1, high, low, true));
    });
  }

  // Moves a segment between two near nodes to after `node`, either way round.
  bool three_opt(Index node, Near near) {
    const Index after = position(node);
    if (after == kAbsent) return false;
    ends_.clear();
    for (Index other : near) {
      const Index at = position(other);
      if (at != kAbsent && !store_.fleet().is_start(other)) ends_.push_back(at);
    }
    std::ranges::sort(ends_);
    Index end = 0;
    for (auto first = ends_.begin(); first != ends_.end(); ++first) {
      if (*first == after + 1) continue;
      if (*first >= end) end = route_end(*first);
      const Index limit = *first < after ? std::min(end, after) : end;
      for (auto last = first + 1; last != ends_.end() && *last < limit; ++last) {
        if (improves(Change::move(*first, *last, after, false))) return true;
        if (improves(Change::move(*first, *last, after, true))) return true;
      }
    }
    return false;
  }

  const Sequence& routes() const { return store_.value(); }
  Index position(Index node) const { return routes().position_of(node); }
  int64_t objective() const { return distance_->totals()[0] + kUnroutedPenalty * (size_ - routes().size()); }

  Index route_end(Index at) const {
    const Index next_vehicle = store_.fleet().vehicle_at(routes(), at) + 1;
    return store_.fleet().is_start(next_vehicle) ? position(next_vehicle) : routes().size();
  }

  const Neighbours& neighbours_;
  Index size_;
  Store store_;
  std::shared_ptr<RouteDistance> distance_;
  std::vector<Index> ends_;
  int64_t to_beat_ = 0, evaluations_ = 0, scanned_ = 0, moves_ = 0;
};

}  // namespace

BenchmarkResult route(const Metric& metric, const Neighbours& neighbours, Index vehicles,
                      double piece_ratio) {
  return Router(metric, neighbours, vehicles, piece_ratio).run();
}

}  // namespace noodle::sequence::benchmark
