#include <deque>
#include <numeric>

#include "common/random.hpp"
#include "lists/sequence/benchmark/searches.hpp"
#include "lists/sequence/sequence.hpp"

namespace noodle::sequence::benchmark {
namespace {

std::vector<Value> in_order(Index size) {
  std::vector<Value> cities(size);
  std::iota(cities.begin(), cities.end(), 0);
  return cities;
}

// In both tours, `reverse` turns round the positions first..last, which may wrap. It returns true
// if it turned the rest instead, which gives the same cycle read the other way.

class ArrayTour {
 public:
  explicit ArrayTour(Index size) : cities_(size) {
    std::iota(cities_.begin(), cities_.end(), 0);
    positions_ = cities_;
  }

  Index at(Index position) const { return cities_[position]; }
  Index position_of(Index city) const { return positions_[city]; }

  bool reverse(Index first, Index last) {
    const Index size = Index(cities_.size()), length = (last - first + size) % size + 1;
    const bool rest = 2 * length > size;
    log_.push_back(rest ? Span{(last + 1) % size, size - length} : Span{first, length});
    turn(log_.back());
    return rest;
  }

  void save() { log_.clear(); }
  void restore() {
    for (; !log_.empty(); log_.pop_back()) turn(log_.back());
  }

 private:
  struct Span {
    Index first, length;
  };

  void turn(Span span) {
    const Index size = Index(cities_.size());
    Index i = span.first, j = (span.first + span.length - 1) % size;
    for (Index swaps = span.length / 2; swaps > 0; --swaps) {
      const Index a = cities_[i], b = cities_[j];
      positions_[cities_[i] = b] = i;
      positions_[cities_[j] = a] = j;
      if (++i == size) i = 0;
      if (--j < 0) j = size - 1;
    }
  }

  std::vector<Index> cities_, positions_;
  std::vector<Span> log_;
};

class SequenceTour {
 public:
  SequenceTour(Index size, double piece_ratio) : cities_(in_order(size), piece_ratio), saved_(cities_) {}

  Index at(Index position) const { return Index(cities_[position]); }
  Index position_of(Index city) const { return cities_.position_of(city); }

  bool reverse(Index first, Index last) {
    const bool rest = first > last;
    const Index low = rest ? last + 1 : first, high = rest ? first - 1 : last;
    if (low < high) cities_ = cities_.updated(Change::move(low, high, low - 1, true));
    return rest;
  }

  void save() {
    // From a nearly full map, every kick would pay for a regularisation and then throw it away.
    const double ratio = cities_.piece_ratio(), pieces = double(cities_.concrete().map().pieces().size());
    if (pieces > 1 + ratio * cities_.size() / 2) cities_ = Sequence(cities_.concrete().values(), ratio);
    saved_ = cities_;
  }
  void restore() { cities_ = saved_; }

 private:
  Sequence cities_, saved_;
};

// First improvement over neighbour lists, with a queue of the cities worth another look.
template <class Tour>
class Search {
 public:
  Search(const Metric& metric, const Neighbours& neighbours, Tour tour)
      : distance_(metric),
        neighbours_(neighbours),
        size_(Index(metric.size())),
        tour_(std::move(tour)),
        queued_(size_) {}

  BenchmarkResult run(int64_t kicks) {
    for (Index city = 0; city < size_; ++city) {
      result_.distance += distance_(city, (city + 1) % size_);
      wake(city);
    }
    descend();
    for (int64_t count = 0; count < kicks; ++count) {
      const int64_t distance = result_.distance;
      const bool backwards = backwards_;
      tour_.save();
      kick();
      descend();
      if (result_.distance <= distance) continue;
      tour_.restore();
      result_.distance = distance;
      backwards_ = backwards;
    }
    for (Index city = 0, i = 0; i < size_; ++i, city = step(city, true)) result_.nodes.push_back(city);
    return result_;
  }

 private:
  static constexpr Index kLongestKick = 30;

  Index step(Index city, bool forwards, Index steps = 1) const {
    const Index position = tour_.position_of(city) + (forwards != backwards_ ? steps : -steps);
    return tour_.at(position < 0 ? position + size_ : position >= size_ ? position - size_ : position);
  }

  void wake(Index city) {
    if (!queued_[city]) queue_.push_back(city);
    queued_[city] = true;
  }

  void descend() {
    for (; !queue_.empty(); queue_.pop_front()) {
      while (improve(queue_.front(), true) || improve(queue_.front(), false)) continue;
      queued_[queue_.front()] = false;
    }
  }

  bool improve(Index a, bool forwards) {
    const Index b = step(a, forwards);
    const int64_t cut = distance_(a, b);
    for (Index c : neighbours_[a]) {
      const int64_t gain = cut - distance_(a, c);
      if (gain <= 0) break;
      const Index d = step(c, forwards);
      ++result_.evaluations;
      if (gain + distance_(c, d) <= distance_(b, d)) continue;
      forwards ? exchange(a, b, c, d) : exchange(d, c, b, a);
      return true;
    }
    return false;
  }

  // Turns a b ... c d into a c ... b d.
  void exchange(Index a, Index b, Index c, Index d) {
    const Index first = tour_.position_of(b), last = tour_.position_of(c);
    backwards_ ^= backwards_ ? tour_.reverse(last, first) : tour_.reverse(first, last);
    result_.distance += distance_(a, c) + distance_(b, d) - distance_(a, b) - distance_(c, d);
    ++result_.moves;
    for (Index city : {a, b, c, d}) wake(city);
  }

  // Swaps two short segments that follow one another.
  void kick() {
    const auto length = [&] { return 1 + Index(random_.below(std::min(kLongestKick, (size_ - 2) / 2))); };
    const Index a = Index(random_.below(size_)), b = step(a, true), c = step(a, true, length());
    const Index d = step(c, true), e = step(c, true, length()), f = step(e, true);
    exchange(a, b, e, f);
    exchange(a, e, d, c);
    exchange(e, c, b, f);
  }

  const Metric& distance_;
  const Neighbours& neighbours_;
  Index size_;
  Tour tour_;
  bool backwards_ = false;
  std::vector<char> queued_;
  std::deque<Index> queue_;
  Random random_{1};
  BenchmarkResult result_;
};

}  // namespace

BenchmarkResult two_opt(const Metric& metric, const Neighbours& neighbours, int64_t kicks,
                        std::optional<double> piece_ratio) {
  const Index size = Index(metric.size());
  if (piece_ratio) return Search(metric, neighbours, SequenceTour(size, *piece_ratio)).run(kicks);
  return Search(metric, neighbours, ArrayTour(size)).run(kicks);
}

}  // namespace noodle::sequence::benchmark
