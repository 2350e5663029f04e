// A list that its depots part into routes, and whose edits take one stop out or put one in.
#pragma once

#include "lists/list.hpp"

namespace noodle::tours {

class LinkedRoutes final : public List {
 public:
  static constexpr int kOut = -1;

  struct Stop {
    int previous = 0, route = kOut;
    Cost arc = 0;  // to the next stop
  };
  struct Route {
    Cost load = 0;
    int size = 0, last = 0;
  };

  explicit LinkedRoutes(const TourProblem& priced) : List(priced), stops_(priced.size()) {}

  Successors successors() const override { return next_; }
  int next(int city) const { return next_[city]; }
  const Stop& stop(int city) const { return stops_[city]; }
  // In the order of the depots.
  const std::vector<Route>& routes() const { return routes_; }

  // Both keep the score true.
  void remove(int city) { edit({Edit::Remove, city, stops_[city].previous}); }
  void insert(int city, int after) { edit({Edit::Insert, city, after}); }

 private:
  void lay_out(const Successors& next) override {
    next_ = next;
    routes_.assign(problem.depots.size(), {});
    for (int route = 0; route < int(routes_.size()); ++route) {
      int city = problem.depots[route];
      do {
        stops_[city].route = route;
        link(city, next_[city]);
        routes_[route].load += problem.demand[city];
        routes_[route].last = city;
        routes_[route].size += !problem.is_depot[city];
        city = next_[city];
      } while (!problem.is_depot[city]);
    }
  }

  void edit(Edit made) { apply(made), note(made); }

  void apply(Edit edit) override {
    const auto [kind, city, after] = edit;
    const int sign = kind == Edit::Insert ? 1 : -1;
    Route& route = routes_[stops_[after].route];
    score.length -= stops_[after].arc;
    if (kind == Edit::Insert) link(city, next_[after]);
    link(after, kind == Edit::Insert ? city : next_[city]);
    score.length += stops_[after].arc + sign * stops_[city].arc;
    stops_[city].route = kind == Edit::Insert ? stops_[after].route : kOut;
    score.excess -= problem.excess_of(route.load);
    score.excess += problem.excess_of(route.load += sign * problem.demand[city]);
    route.size += sign;
    if (route.last == (kind == Edit::Insert ? after : city)) route.last = kind == Edit::Insert ? city : after;
  }

  void link(int from, int to) {
    next_[from] = to;
    stops_[to].previous = from;
    stops_[from].arc = problem.distance(from, to);
  }

  Successors next_;
  std::vector<Stop> stops_;
  std::vector<Route> routes_;
};

}  // namespace noodle::tours
