// The fixed data of a search: arc costs, candidate lists and, for routing, depots and demands.
#pragma once

#include <optional>
#include <span>
#include <utility>

#include "common/metric.hpp"

namespace noodle::tours {

using Cost = int64_t;
using Successors = std::vector<int>;

inline bool is_tour(const Successors& next) {
  const int size = int(next.size());
  for (int visited = 1, city = 0; visited <= size; ++visited) {
    city = next[city];
    if (city < 0 || city >= size || (city == 0) != (visited == size)) return false;
  }
  return true;
}

// Load above capacity counts before length.
struct TourScore {
  Cost excess = 0, length = 0;
  auto operator<=>(const TourScore&) const = default;
};

class Distances {
 public:
  explicit Distances(Metric metric) : size_(metric.size()), metric_(std::move(metric)) {
    require_summable(metric_->upper_bound());
    const Metric::Kind kind = metric_->kind();
    planar_ = kind == Metric::Kind::Euclidean;
    straight_ = planar_ || kind == Metric::Kind::Ceiling;
    for (size_t i = 0; i < size_; ++i) {
      points_.push_back({metric_->point(i).x, metric_->point(i).y});
      planar_ = planar_ && metric_->point(i).z == 0;
    }
    // A table beats a square root only while it fits the processor's cache.
    if (size_ > (kind == Metric::Kind::Geo || kind == Metric::Kind::Sphere ? 1400 : 300)) return;
    planar_ = straight_ = false;
    for (size_t i = 0; i < size_; ++i)
      for (size_t j = 0; j < size_; ++j) table_.push_back((*metric_)(i, j));
  }

  Distances(const Cost* table, size_t size) : size_(size), table_(table, table + size * size) {
    for (size_t i = 0; i < size; ++i) {
      if (size > 1) table_[i * size + i] = 0;  // no tour uses it, and files put anything there
      for (size_t j = 0; j < size; ++j) {
        require_summable(table_[i * size + j]);
        symmetric_ = symmetric_ && table[i * size + j] == table[j * size + i];
      }
    }
  }

  int size() const { return int(size_); }
  bool symmetric() const { return symmetric_; }

  [[gnu::always_inline]] Cost operator()(int from, int to) const {
    if (planar_) return Cost(std::sqrt(squared(from, to)) + 0.5);
    return table_.empty() ? computed(from, to) : table_[from * size_ + to];
  }

  // Whether the arc costs less than `limit`. Most are ruled out without a square root.
  [[gnu::always_inline]] bool is_below(int from, int to, Cost limit) const {
    if (straight_ && squared(from, to) > double(limit) * double(limit)) [[likely]]
      return false;
    return (*this)(from, to) < limit;
  }

 private:
  struct Point {
    double x, y;
  };

  double squared(int from, int to) const {
    const double dx = points_[from].x - points_[to].x, dy = points_[from].y - points_[to].y;
    return dx * dx + dy * dy;
  }
  [[gnu::noinline]] Cost computed(int from, int to) const { return (*metric_)(from, to); }

  void require_summable(Cost arc) const {
    if (std::abs(double(arc)) * double(size_ + 16) > 2e18)
      throw std::overflow_error("the distances are too large to add up in 64 bits");
  }

  size_t size_;
  bool symmetric_ = true;
  bool planar_ = false;    // arcs are rounded straight lines in the plane
  bool straight_ = false;  // arcs are no shorter than those
  std::optional<Metric> metric_;
  std::vector<Point> points_;
  std::vector<Cost> table_;
};

struct Candidate {
  int city;
  Cost distance;
};

// For each city, the cities worth joining it to, nearest first.
class Candidates {
 public:
  Candidates() = default;

  // `rows` holds `width` cities for each city; repeats, the city itself and -1 are dropped.
  template <class Distance>
  Candidates(const int* rows, int size, int width, Distance distance) {
    for (int city = 0; city < size; ++city) {
      std::vector<Candidate> row;
      for (int other : std::span(rows + size_t(city) * width, width)) {
        if (other < -1 || other >= size) throw std::invalid_argument("a candidate is not a city");
        if (other < 0 || other == city || std::ranges::count(row, other, &Candidate::city)) continue;
        const Candidate entry{other, distance(city, other)};
        row.insert(std::ranges::upper_bound(row, entry.distance, {}, &Candidate::distance), entry);
      }
      most_ = std::max(most_, row.size());
      entries_.insert(entries_.end(), row.begin(), row.end());
      starts_.push_back(entries_.size());
    }
  }

  size_t most() const { return most_; }
  std::span<const Candidate> operator[](int city) const {
    return {entries_.data() + starts_[city], entries_.data() + starts_[city + 1]};
  }

 private:
  size_t most_ = 0;
  std::vector<size_t> starts_{0};
  std::vector<Candidate> entries_;
};

struct TourProblem {
  Distances distance;
  Candidates after, before;  // likely successors and predecessors; never depots
  std::vector<int> depots;   // empty for a plain tour
  std::vector<char> is_depot;
  std::vector<Cost> demand;
  Cost capacity = 0;

  int size() const { return distance.size(); }
  bool has_routes() const { return !depots.empty(); }
  Cost excess_of(Cost load) const { return std::max<Cost>(0, load - capacity); }

  TourScore score(const Successors& next) const {
    TourScore score;
    for (int city = 0; city < size(); ++city) score.length += distance(city, next[city]);
    for (int depot : depots) {
      Cost load = 0;
      for (int city = next[depot]; !is_depot[city]; city = next[city]) load += demand[city];
      score.excess += excess_of(load);
    }
    return score;
  }
};

// Whether any stretch can be reversed at the cost of its two ends alone, and a kick has room.
inline bool suits_reversals(const TourProblem& problem) {
  return problem.distance.symmetric() && !problem.has_routes() && problem.size() >= 5;
}

}  // namespace noodle::tours
