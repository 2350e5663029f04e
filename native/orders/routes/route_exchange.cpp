// Selective route exchange (Nagata and Kobayashi, 2010): some neighbouring lists of one order take the place
// of those that are most like them in another.
#include "orders/routes/route_order.hpp"

namespace noodle {

bool RouteOrder::blend(const HeldOrder& one, const HeldOrder& other, Random& random) {
  std::vector<int32_t> used, homes(n_, kOut), taken;
  for (int32_t list = 0; list < count_; ++list) {
    if (!one.lists[list].empty()) used.push_back(list);
    for (int32_t element : one.lists[list]) homes[element] = list;
  }
  if (used.size() < 2) return false;
  const size_t wanted = 1 + random.below((used.size() + 1) / 2);
  taken.push_back(used[random.below(used.size())]);
  for (int tries = 0; taken.size() < wanted && tries < 50 * n_; ++tries) {
    const Lists::List& from = one.lists[taken[random.below(taken.size())]];
    const std::span<const int32_t> others = near(from[random.below(from.size())]);
    const int32_t list = others.empty() ? used[random.below(used.size())]
                                        : homes[others[random.below(std::min<size_t>(others.size(), 10))]];
    if (list != kOut && !std::ranges::count(taken, list)) taken.push_back(list);
  }

  std::vector<Lists::List> child = other.lists;
  std::vector<double> lost(count_);
  std::vector<int32_t> freed;
  for (int32_t list = 0; list < count_; ++list) {
    const auto size = double(child[list].size());
    const auto gone =
        std::erase_if(child[list], [&](int32_t e) { return std::ranges::count(taken, homes[e]); });
    lost[list] = size == 0 ? 0.5 : double(gone) / size;
  }
  for (int32_t list : taken) {
    int32_t place = list;
    for (int32_t each = 0; each < count_; ++each)
      if (kinds_[each] == kinds_[list] && lost[each] > lost[place]) place = each;
    freed.insert(freed.end(), child[place].begin(), child[place].end());
    child[place] = one.lists[list], lost[place] = -1;
  }
  for (int32_t list = 0; list < count_; ++list) lists.assign(list, {});
  lists.assign_all(child);
  refill(freed, random);
  nanoseconds += 50 * n_;
  return true;
}

}  // namespace noodle
