// The binding of the data of a tour or routing problem, and of patterns.
#include "bindings/bind.hpp"
#include "lists/tour.hpp"
#include "operators/lifting/pattern.hpp"
#include "search/start/greedy_tour.hpp"

namespace noodle::tours {
namespace {

template <class Item>
using Matrix = nb::ndarray<const Item, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using SegmentFields = std::tuple<int, std::optional<int>, bool>;

void require(bool condition, const char* complaint) {
  if (!condition) throw std::invalid_argument(complaint);
}

TourProblem make_problem(Distances distance, Matrix<int> after, std::optional<Matrix<int>> before,
                         std::vector<int> depots, std::vector<Cost> demand, Cost capacity) {
  const int size = distance.size();
  require(size > 0, "a tour needs a city");
  require(int(demand.size()) == size, "there must be one demand for each stop");
  std::vector<char> is_depot(size);
  for (int depot : depots) {
    require(depot >= 0 && depot < size && !is_depot[depot], "the depots must be different stops");
    is_depot[depot] = true;
    demand[depot] = 0;
  }
  double load = std::max(0.0, -double(capacity)) * double(depots.size());
  for (Cost item : demand) load += std::abs(double(item));
  if (load > 2e18) throw std::overflow_error("the loads are too large to add up in 64 bits");
  capacity = std::min(capacity, Cost(4e18));
  const auto lists = [&](const Matrix<int>& rows, bool outwards) {
    require(int(rows.shape(0)) == size, "there must be one row of candidates for each stop");
    Candidates result(rows.data(), size, int(rows.shape(1)), [&](int city, int other) {
      require(!is_depot[other], "a depot cannot be a candidate");
      return outwards ? distance(city, other) : distance(other, city);
    });
    for (int city = 0; city < size; ++city)
      require(size == 1 || !depots.empty() || !result[city].empty(), "every city needs a candidate");
    return result;
  };
  require(before || distance.symmetric(), "asymmetric costs need candidates in both directions");
  Candidates successors = lists(after, true), predecessors = before ? lists(*before, false) : Candidates();
  return {std::move(distance),
          std::move(successors),
          std::move(predecessors),
          std::move(depots),
          std::move(is_depot),
          std::move(demand),
          capacity};
}

void make_pattern(Pattern* made, const std::vector<SegmentFields>& segments, const std::vector<int>& order) {
  Pattern pattern{{}, order};
  for (const auto& [shortest, longest, reversed] : segments)
    pattern.segments.push_back({shortest, std::min(longest.value_or(kAnyLength), kAnyLength), reversed});
  pattern.validate();
  new (made) Pattern(std::move(pattern));
}

void require_tour(const Successors& next, int size) {
  require(int(next.size()) == size, "a tour must have one successor for each stop");
  require(is_tour(next), "the successors are not one closed tour");
}

void require_cities(const Tour& tour, int a, int b) {
  require(std::min(a, b) >= 0 && std::max(a, b) < tour.size(), "no such city");
}

}  // namespace
}  // namespace noodle::tours

void noodle::bind_tours(nb::module_& module) {
  using namespace tours;
  nb::class_<Pattern>(module, "Pattern").def("__init__", &make_pattern);

  nb::class_<TourProblem>(module, "TourProblem")
      .def_static("from_points",
                  [](const std::string& kind, Matrix<double> points, Matrix<int> near,
                     std::vector<int> depots, std::vector<Cost> demands, Cost capacity) {
                    Distances distance(Metric(kind, points.data(), points.shape(0), points.shape(1)));
                    return make_problem(std::move(distance), near, {}, depots, demands, capacity);
                  })
      .def_static("from_table",
                  [](Matrix<Cost> table, Matrix<int> after, Matrix<int> before, std::vector<int> depots,
                     std::vector<Cost> demands, Cost capacity) {
                    require(table.shape(0) == table.shape(1), "the distances must be a square table");
                    Distances distance(table.data(), table.shape(0));
                    return make_problem(std::move(distance), after, before, depots, demands, capacity);
                  })
      .def(
          "construct",
          [](const TourProblem& problem, uint64_t seed) { return GreedyTour(problem, seed).build(); },
          WithoutGil())
      .def("suits_lin_kernighan",
           [](const TourProblem& problem, const Patterns& patterns) {
             return suits_reversals(problem) && reverses_any_path(patterns, problem.size());
           })
      .def("suits_ruin_and_recreate", [](const TourProblem& problem, const Patterns& patterns) {
        return problem.has_routes() && problem.size() >= int(problem.depots.size()) + 2 &&
               moves_any_city(patterns, problem.distance.symmetric());
      });

  // For testing the structure on its own.
  nb::class_<Tour>(module, "Tour")
      .def(
          "__init__",
          [](Tour* self, const TourProblem& problem, const Successors& start) {
            require_tour(start, problem.size());
            (new (self) Tour(problem.distance))->load(start);
          },
          nb::keep_alive<1, 2>())
      .def("reverse",
           [](Tour& tour, int first, int last) {
             require_cities(tour, first, last);
             tour.reverse(first, last);
             tour.tidy();
           })
      .def("steps",
           [](const Tour& tour, int from, int to) {
             require_cities(tour, from, to);
             return tour.steps(from, to);
           })
      .def("successors", &Tour::successors);
}
