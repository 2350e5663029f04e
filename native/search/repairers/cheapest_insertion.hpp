// Puts freed stops back one by one, each where it then costs least.
#pragma once

#include "lists/linked_routes.hpp"
#include "search/repairer.hpp"
#include "search/search_state.hpp"

namespace noodle::tours {

class CheapestInsertion final : public Repairer {
 public:
  CheapestInsertion(SearchState& search, LinkedRoutes& list)
      : search_(search), list_(list), problem_(list.problem), distance_(problem_.distance) {}

  // They go in a random order, or by demand, or by distance from the depot either way.
  bool refill(std::vector<int32_t>& freed) override {
    search_.random.shuffle(freed);
    const uint64_t draw = search_.random.below(11);
    const auto urgency = [&](int city) {
      if (draw < 8) return problem_.demand[city];
      return distance_(problem_.depots[0], city) * (draw < 10 ? 1 : -1);
    };
    // An insertion sort is stable, and quick on so few.
    for (auto at = freed.begin(); draw >= 4 && at != freed.end(); ++at)
      std::rotate(std::ranges::upper_bound(freed.begin(), at, urgency(*at), std::greater(), urgency), at,
                  at + 1);
    for (int city : freed) list_.insert(city, cheapest_place(city));
    return true;
  }

 private:
  static constexpr int kEnoughPlaces = 16;

  // The stop after which the city adds least: beside its candidates, or anywhere if they have no room.
  int cheapest_place(int city) {
    const Cost demand = problem_.demand[city], room = problem_.capacity - demand;
    Cost least = INT64_MAX;
    int best = LinkedRoutes::kOut, evaluations = 0, looks = 0;
    const auto consider = [&](int after, Cost arcs) {
      ++evaluations;
      const Cost added = arcs - list_.stop(after).arc;
      // Overlooking a place now and then keeps the greedy choice from repeating itself.
      if (added < least && (best == LinkedRoutes::kOut || search_.random.below(100) != 0))
        least = added, best = after;
    };
    const auto consider_after = [&](int after) {
      consider(after, distance_(after, city) + distance_(city, list_.next(after)));
    };
    const auto consider_route = [&](int route) {
      for (int stop = problem_.depots[route], left = list_.routes()[route].size; left-- >= 0;
           stop = list_.next(stop))
        consider_after(stop);
    };
    for (const auto& [near, arc] : problem_.after[city]) {
      ++looks;
      const auto& stop = list_.stop(near);
      if (stop.route == LinkedRoutes::kOut || list_.routes()[stop.route].load > room) continue;
      consider(stop.previous, distance_(stop.previous, city) + arc);
      consider(near,
               (distance_.symmetric() ? arc : distance_(near, city)) + distance_(city, list_.next(near)));
      if (evaluations >= kEnoughPlaces) break;
    }
    const bool stranded = best == LinkedRoutes::kOut;
    bool tried_empty = false;
    for (int route = 0; route < int(list_.routes().size()); ++route) {
      if (list_.routes()[route].load > room) continue;
      if (list_.routes()[route].size == 0 && std::exchange(tried_empty, true) && !stranded) continue;
      if (stranded) {
        consider_route(route);
      } else {
        consider_after(problem_.depots[route]);
        consider_after(list_.routes()[route].last);
      }
    }
    if (best == LinkedRoutes::kOut) consider_route(route_least_overloaded_by(demand));
    search_.count_moves(evaluations, 6);
    search_.charge(3 * looks + 2 * int64_t(list_.routes().size()));
    return best;
  }

  int route_least_overloaded_by(Cost demand) const {
    const auto added = [&](const auto& route) {
      return problem_.excess_of(route.load + demand) - problem_.excess_of(route.load);
    };
    return int(std::ranges::min_element(list_.routes(), {}, added) - list_.routes().begin());
  }

  SearchState& search_;
  LinkedRoutes& list_;
  const TourProblem& problem_;
  const Distances& distance_;
};

}  // namespace noodle::tours
