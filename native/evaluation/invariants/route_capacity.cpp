// route_capacity: the load above capacity, over all routes.
#include "evaluation/invariant.hpp"
#include "evaluation/invariants/successors.hpp"

namespace noodle {
namespace {

struct RouteCapacity : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    if (node.count == 0) return 0;
    const auto& routes = network.detail<Routes>(node);
    const Int* next = values + network.operands[node.first].node;
    thread_local std::vector<int32_t> seen_from;
    seen_from.assign(node.count, -1);
    Int total = 0;
    for (int32_t depot = 0; depot < node.count; ++depot) {
      if (!routes.is_depot[depot]) continue;
      Int load = 0;
      for (Int at = next[depot] - node.k; !routes.is_depot[at] && seen_from[at] != depot;
           at = next[at] - node.k) {
        seen_from[at] = depot;
        load += routes.demands[at];
      }
      total += std::max<Int>(0, load - routes.capacity);
    }
    return total;
  }

  static Range bound(const Network& network, const Node& node, const Range*) {
    const auto& routes = network.detail<Routes>(node);
    Wide load = std::abs(routes.capacity);
    for (Int demand : routes.demands) load += std::abs(demand);
    return range_or_overflow(0, load * std::ranges::count(routes.is_depot, 1));
  }
};

const Op op = define_invariant<RouteCapacity>("route_capacity", Op::RouteCapacity);

void post(Grounder& grounder, const Term& term) {
  const Array& array = successor_array(grounder, term);
  const Range indices = array.axes[0].range;
  Routes routes{std::vector<char>(array.size), grounder.numbers(term[2]), grounder.number(term[3])};
  if (Int(routes.demands.size()) != array.size)
    grounder.refuse("route_capacity needs one demand for each index of " + array.name);
  for (Int depot : grounder.numbers(term[1])) {
    if (!indices.holds(depot))
      grounder.refuse("the depot " + std::to_string(depot) + " is not an index of " + array.name);
    routes.is_depot[depot - indices.low] = 1;
  }
  post_on_successors(grounder, array, op, grounder.network().add_detail(std::move(routes)));
}

const bool defined = define_constraint("route_capacity", post);

}  // namespace
}  // namespace noodle
