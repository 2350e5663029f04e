// A first tour: the greedy edge heuristic, or with routes the savings of Clarke and Wright (1964).
#pragma once

#include <array>
#include <numeric>

#include "common/random.hpp"
#include "lists/tour_problem.hpp"

namespace noodle::tours {

class GreedyTour {
 public:
  GreedyTour(const TourProblem& problem, uint64_t seed) : problem_(problem), random_(seed) {}

  Successors build() {
    std::vector<Path> paths = greedy_paths();
    const Path order = problem_.has_routes() ? share_among_depots(paths) : join_nearest(paths);
    Successors next(order.size());
    for (size_t i = 0; i < order.size(); ++i) next[order[i]] = order[(i + 1) % order.size()];
    return next;
  }

 private:
  using Path = std::vector<int>;
  struct Edge {
    Cost price;
    uint32_t lot;  // breaks ties by the seed
    int from, to;
    auto operator<=>(const Edge&) const = default;
  };

  std::vector<Edge> edges_by_price() {
    const Distances& distance = problem_.distance;
    std::vector<Edge> edges;
    for (int from = 0; from < problem_.size(); ++from) {
      if (problem_.is_depot[from]) continue;
      for (auto [to, price] : problem_.after[from]) {
        const auto back = problem_.after[to];
        if (distance.symmetric() && to < from && std::ranges::count(back, from, &Candidate::city)) continue;
        if (problem_.has_routes())
          price -= distance(from, problem_.depots[0]) + distance(problem_.depots[0], to);
        edges.push_back({price, uint32_t(random_.next()), from, to});
      }
    }
    std::sort(edges.begin(), edges.end());
    return edges;
  }

  std::vector<Path> greedy_paths() {
    const int size = problem_.size();
    const bool symmetric = problem_.distance.symmetric();
    std::vector<std::array<int, 2>> links(size, {-1, -1});  // behind and ahead, where direction matters
    std::vector<int> other_end(size);
    std::iota(other_end.begin(), other_end.end(), 0);
    std::vector<Cost> load = problem_.demand;  // kept at the ends of each path
    const auto free_side = [&](int city, int side) {
      return symmetric && links[city][side] >= 0 ? !side : side;
    };
    for (const Edge& edge : edges_by_price()) {
      int &out = links[edge.from][free_side(edge.from, 1)], &in = links[edge.to][free_side(edge.to, 0)];
      const Cost joint_load = load[edge.from] + load[edge.to];
      if (out >= 0 || in >= 0 || other_end[edge.from] == edge.to) continue;
      if (problem_.has_routes() && joint_load > problem_.capacity) continue;
      out = edge.to;
      in = edge.from;
      const int first = other_end[edge.from], last = other_end[edge.to];
      other_end[first] = last;
      other_end[last] = first;
      load[first] = load[last] = joint_load;
    }
    std::vector<Path> paths;
    std::vector<char> taken = problem_.is_depot;
    for (int first = 0; first < size; ++first) {
      if (taken[first] || links[first][free_side(first, 0)] >= 0) continue;
      Path& path = paths.emplace_back();
      for (int city = first, behind = -1; city >= 0;) {
        path.push_back(city);
        taken[city] = true;
        const int ahead = links[city][links[city][0] == behind];
        behind = std::exchange(city, ahead);
      }
    }
    return paths;
  }

  Path join_nearest(std::vector<Path>& paths) {
    // Many cities at one point leave many paths; looking at only some keeps the time linear.
    const size_t window = 50 + 20'000'000 / paths.size();
    std::swap(paths[random_.below(paths.size())], paths.back());
    Path order;
    while (true) {
      order.insert(order.end(), paths.back().begin(), paths.back().end());
      paths.pop_back();
      if (paths.empty()) return order;
      std::tuple<Cost, bool, size_t> best{INT64_MAX, false, 0};
      for (size_t i = paths.size() - std::min(window, paths.size()); i < paths.size(); ++i) {
        best = std::min(best, {problem_.distance(order.back(), paths[i].front()), false, i});
        if (problem_.distance.symmetric())
          best = std::min(best, {problem_.distance(order.back(), paths[i].back()), true, i});
      }
      std::swap(paths[std::get<2>(best)], paths.back());
      if (std::get<1>(best)) std::ranges::reverse(paths.back());
    }
  }

  // The heaviest paths get a vehicle each; the cities of any others go where there is most room.
  Path share_among_depots(std::vector<Path>& paths) const {
    const auto load_of = [&](const Path& path) {
      Cost load = 0;
      for (int city : path) load += problem_.demand[city];
      return load;
    };
    std::ranges::stable_sort(paths, std::greater(), load_of);
    const size_t vehicles = problem_.depots.size();
    Path left_over, order;
    for (size_t i = vehicles; i < paths.size(); ++i)
      left_over.insert(left_over.end(), paths[i].begin(), paths[i].end());
    paths.resize(vehicles);
    std::vector<Cost> loads;
    for (const Path& path : paths) loads.push_back(load_of(path));
    size_t route = 0;
    for (int city : left_over) {
      if (loads[route] + problem_.demand[city] > problem_.capacity)
        route = std::ranges::min_element(loads) - loads.begin();
      paths[route].push_back(city);
      loads[route] += problem_.demand[city];
    }
    for (size_t i = 0; i < vehicles; ++i) {
      order.push_back(problem_.depots[i]);
      order.insert(order.end(), paths[i].begin(), paths[i].end());
    }
    return order;
  }

  const TourProblem& problem_;
  Random random_;
};

}  // namespace noodle::tours
