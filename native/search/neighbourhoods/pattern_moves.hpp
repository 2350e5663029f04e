// Prices and makes a move of any pattern, once its cuts are placed.
#pragma once

#include "operators/lifting/plan.hpp"
#include "search/neighbourhoods/chain_neighbourhood.hpp"

namespace noodle::tours {

// The city at each end of each cut, numbered as in plan.hpp.
using Ends = std::array<int, 2 * kMostCuts>;

class PatternMoves {
 public:
  PatternMoves(SearchState& search, ChainNeighbourhood& chains, ReversibleList& list)
      : search_(search), chains_(chains), problem_(list.problem), list_(list), tour_(list.tour) {}

  Cost new_arc(const Joins& joins, const Ends& ends, int end) const {
    const int here = ends[end], there = ends[joins.partner[end]];
    return joins.leaves[end] ? problem_.distance(here, there) : problem_.distance(there, here);
  }
  Cost cut_arc(const Ends& ends, int cut) const {
    return problem_.distance(ends[2 * cut], ends[2 * cut + 1]);
  }

  // What the reversed segments cost more in their new direction.
  Cost turning_cost(const Pattern& pattern, const Ends& ends) {
    if (problem_.distance.symmetric()) return 0;
    Cost cost = 0;
    for (int i = 0; i < pattern.cuts(); ++i) {
      const auto [first, last] = segment(pattern, ends, i);
      if (!pattern.segments[i].reversed || first == last) continue;
      refresh();
      cost += sums_[last].turning - sums_[first].turning;
      if (sums_[last].rank < sums_[first].rank) cost += total_.turning;
    }
    return cost;
  }

  // Only the routes that hold a cut change, so each segment matters by its two outer loads.
  Cost excess_after(const Pattern& pattern, const Ends& ends) {
    if (!problem_.has_routes()) return 0;
    refresh();
    search_.charge(15 * pattern.cuts());
    std::array<Loads, kMostCuts> before, after;
    for (int i = 0; i < pattern.cuts(); ++i) before[i] = loads(segment(pattern, ends, i));
    for (int i = 0; i < pattern.cuts(); ++i) {
      after[i] = before[pattern.order[i]];
      if (pattern.segments[pattern.order[i]].reversed) std::swap(after[i].head, after[i].tail);
    }
    const size_t cuts = pattern.cuts();
    return list_.score.excess + excess_at_cuts({after.data(), cuts}) - excess_at_cuts({before.data(), cuts});
  }

  TourScore score_after(const Joins& joins, const Ends& ends) {
    Cost length = list_.score.length + turning_cost(joins.pattern, ends);
    for (int end = 0; end < 2 * joins.pattern.cuts(); ++end) {
      if (joins.leaves[end]) length += new_arc(joins, ends, end);
      if (end % 2 == 0) length -= cut_arc(ends, end / 2);
    }
    search_.count_moves(1, 40);
    return {excess_after(joins.pattern, ends), length};
  }

  // The first depot from this city on.
  int depot_ahead(int city) {
    refresh();
    return sums_[city].depot_ahead;
  }

  // Sorts the segments into their new order by reversals.
  void make(const Pattern& pattern, const Ends& ends, TourScore after) {
    struct Piece {
      int segment, first, last;
      bool reversed;
    };
    std::array<Piece, kMostCuts> pieces;
    for (int i = 0; i < pattern.cuts(); ++i) {
      const auto [first, last] = segment(pattern, ends, i);
      pieces[i] = {i, first, last, false};
    }
    const auto turn = [&](int from, int to) {
      if (pieces[from].first != pieces[to].last) list_.reverse(pieces[from].first, pieces[to].last);
      std::reverse(pieces.begin() + from, pieces.begin() + to + 1);
      for (int i = from; i <= to; ++i)
        pieces[i] = {pieces[i].segment, pieces[i].last, pieces[i].first, !pieces[i].reversed};
    };
    chains_.make_move(after, [&] {
      for (int i = 0; i < pattern.cuts(); ++i) {
        int at = i;
        while (pieces[at].segment != pattern.order[i]) ++at;
        if (at != i) turn(i, at);
        if (pieces[i].reversed != pattern.segments[pattern.order[i]].reversed) turn(i, i);
      }
    });
  }

 private:
  // Running sums along the tour from a depot, or from city 0, up to and including a city.
  struct Sums {
    int rank = 0, depot_behind = 0, depot_ahead = 0;
    Cost turning = 0, load = 0;
  };
  // A segment's load before its first depot and after its last; both are its whole load if it has none.
  struct Loads {
    Cost head, tail;
    bool has_depot;
  };

  static std::pair<int, int> segment(const Pattern& pattern, const Ends& ends, int i) {
    return {ends[2 * i + 1], ends[i + 1 == pattern.cuts() ? 0 : 2 * i + 2]};
  }

  Loads loads(std::pair<int, int> segment) const {
    const auto [first, last] = segment;
    const auto along = [&](int from, int to) {
      const Cost around = sums_[to].rank < sums_[from].rank ? total_.load : 0;
      return sums_[to].load - sums_[from].load + problem_.demand[from] + around;
    };
    const auto steps_to = [&](int city) { return tour_.wrapped(sums_[city].rank - sums_[first].rank); };
    const int depot = sums_[first].depot_ahead;
    if (steps_to(depot) > steps_to(last)) return {along(first, last), along(first, last), false};
    return {along(first, depot), along(sums_[last].depot_behind, last), true};
  }

  Cost excess_at_cuts(std::span<const Loads> ring) const {
    const size_t start = std::ranges::find(ring, true, &Loads::has_depot) - ring.begin();
    Cost excess = 0, load = ring[start].tail;
    for (size_t i = start + 1; i <= start + ring.size(); ++i) {
      const Loads& loads = ring[i < ring.size() ? i : i - ring.size()];
      load += loads.head;
      if (loads.has_depot) excess += problem_.excess_of(std::exchange(load, loads.tail));
    }
    return excess;
  }

  void refresh() {
    if (version_ != list_.version()) add_up();
  }

  void add_up() {
    version_ = list_.version();
    sums_.resize(tour_.size());
    search_.charge(8 * tour_.size());
    const bool routes = problem_.has_routes(), symmetric = problem_.distance.symmetric();
    order_.resize(tour_.size());
    total_ = {};
    int city = routes ? problem_.depots[0] : 0;
    for (; total_.rank < tour_.size(); ++total_.rank) {
      if (routes) total_.load += problem_.demand[city];
      if (routes && problem_.is_depot[city]) total_.depot_behind = city;
      sums_[order_[total_.rank] = city] = total_;
      const int next = tour_.next(city);
      if (!symmetric) total_.turning += problem_.distance(next, city) - problem_.distance(city, next);
      city = next;
    }
    for (int rank = tour_.size() - 1, depot = city; routes && rank >= 0; --rank) {
      if (problem_.is_depot[order_[rank]]) depot = order_[rank];
      sums_[order_[rank]].depot_ahead = depot;
    }
  }

  SearchState& search_;
  ChainNeighbourhood& chains_;
  const TourProblem& problem_;
  ReversibleList& list_;
  const Tour& tour_;
  std::vector<Sums> sums_;
  std::vector<int> order_;
  Sums total_;
  int64_t version_ = -1;
};

}  // namespace noodle::tours
