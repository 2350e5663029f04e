// Some choices pay only for many elements at once: a trip to a remote group, or a list with a fixed cost.
// Cheapest insertion never makes those, so now and then a refill frees more and makes one on trust.
#include <cmath>

#include "orders/routes/route_order.hpp"

namespace noodle {
namespace {

constexpr Int kInsertionsForEachInLeaps = 10;
constexpr size_t kMostLists = 8, kLeastGroup = 8, kMostFreed = 100;

void add_to(std::vector<int32_t>& elements, int32_t element) {
  if (!std::ranges::count(elements, element)) elements.push_back(element);
}

}  // namespace

// Lists of one kind may still differ to the residual, which shows when each alone is filled.
void RouteOrder::find_sorts(const Int* values) {
  Residual probe(*model.residual);
  const auto fill = [&](int32_t list, auto value_in) {
    for (const Readout& each : routes_.read[n_ + list])
      if (each.kind == Readout::Total || each.kind == ListArray::Size)
        probe.set(each.node, value_in(network_.bounds[each.node]));
  };
  probe.reset(values);
  for (int32_t list = 0; list < count_; ++list) fill(list, [](Range) { return 0; });
  probe.price(true);
  std::map<std::tuple<int32_t, Price, Price>, std::vector<int32_t>> alike;
  for (int32_t list = 0; list < count_; ++list) {
    const Price barely = (fill(list, [](Range) { return 1; }), probe.price(false));
    const Price fully = (fill(list, [](Range range) { return range.high; }), probe.price(false));
    alike[{kinds_[list], barely, fully}].push_back(list);
  }
  for (auto& [prices, own] : alike) sorts_.push_back(std::move(own));
}

RouteOrder::Leap RouteOrder::draw_leap(std::vector<int32_t>& freed, Random& random) {
  const bool has_sorts = sorts_.size() > 1;
  if (!(has_optional_ || has_sorts) || freed.empty() || lists.has_edits()) return {};
  // Never the first refill, which builds the start.
  if (std::exchange(insertions_until_leap_, insertions_until_leap_ - std::ssize(freed)) >= 0) return {};
  Leap leap;
  int32_t centre = freed[random.below(freed.size())];
  const bool is_out = lists.place(centre).list == kOut;
  if (has_sorts && (!has_optional_ || (!is_out && random.below(2)))) {
    free_lists(freed, random);
    leap.opens = sorts_[random.below(sorts_.size())];
  } else {
    leap.takes_all = is_out;
    // Several groups may share the trip.
    do {
      free_group(freed, centre, random);
      centre = int32_t(random.below(n_));
    } while (freed.size() < kMostFreed && model.is_element[centre] && random.below(2));
  }
  insertions_until_leap_ = kInsertionsForEachInLeaps * std::ssize(freed);
  return leap;
}

void RouteOrder::scramble(Random& random) {
  std::vector<int32_t> all = clear();
  Leap leap;
  leap.takes_all = has_optional_ && random.below(2);
  if (sorts_.size() > 1 && random.below(2)) leap.opens = sorts_[random.below(sorts_.size())];
  refill(all, leap, random);
}

int32_t RouteOrder::list_to_open() const {
  const auto found = std::ranges::find_if(leap_.opens, [&](int32_t list) { return lists[list].empty(); });
  return found == leap_.opens.end() ? kOut : *found;
}

// The nearest first, and then those near to them.
void RouteOrder::free_group(std::vector<int32_t>& freed, int32_t centre, Random& random) {
  const auto size = size_t(kLeastGroup * std::pow(double(kMostFreed) / kLeastGroup, random.unit()));
  std::vector<int32_t> group{centre};
  for (size_t i = 0; i < group.size() && group.size() < size; ++i)
    for (int32_t other : near(group[i]))
      if (group.size() < size) add_to(group, other), nanoseconds += 10;
  for (int32_t element : group) add_to(freed, element);
}

// A few whole lists: those of the freed elements, and then any.
void RouteOrder::free_lists(std::vector<int32_t>& freed, Random& random) {
  std::vector<int32_t> chosen;
  size_t size = 0;
  const auto choose = [&](int32_t list) {
    if (list == kOut || lists[list].empty() || std::ranges::count(chosen, list)) return;
    if (size + lists[list].size() <= kMostFreed) chosen.push_back(list), size += lists[list].size();
  };
  const size_t wanted = 1 + random.below(kMostLists);
  for (size_t i = 0; i < freed.size() && chosen.size() < wanted; ++i) choose(lists.place(freed[i]).list);
  for (int tries = 0; tries < 20 && chosen.size() < wanted; ++tries) choose(int32_t(random.below(count_)));
  for (int32_t list : chosen)
    for (int32_t element : lists[list]) add_to(freed, element);
}

}  // namespace noodle
