// Cheapest insertion into routes, after Christiaens and Vanden Berghe (2020).
#include "orders/routes/route_order.hpp"

namespace noodle {
namespace {

constexpr Int kEnoughPlaces = 24, kMostNanosecondsOnResidual = 300'000'000;
constexpr size_t kEnoughLists = 10;
constexpr int32_t kShortList = 40;
constexpr uint64_t kBlinks = 100;  // one best place in so many is overlooked

}  // namespace

double RouteOrder::usual_freed() const {
  const bool is_slow = layout_.kind == Layout::Positions && routes_.reads_ends;
  return std::min(is_slow ? 4.0 : 12.0, 1 + n_ / 4.0);
}

// At random, or the bulkiest first, or by distance from the start, or by the windows of a chain.
void RouteOrder::sort_for_insertion(std::vector<int32_t>& freed, Random& random) {
  const auto add = [&](int copies, auto key) {
    Values keys(n_);
    for (int32_t element = 0; element < n_; ++element)
      keys[element] = model.is_element[element] ? key(element) : 0;
    urgencies_.insert(urgencies_.end(), copies, keys);
  };
  if (urgencies_.empty()) {
    const auto from_start = [&](int32_t element) {
      return price_of_sums(0, arc(head(0), element)).objective;
    };
    urgencies_.resize(4);
    add(2, [&](int32_t element) { return -from_start(element); }), add(1, from_start);
    for (const Total& total : routes_.totals)
      if (!total.amounts.empty()) add(4, [&](int32_t element) { return -total.amounts[element]; });
    if (model.leaves_out && std::ranges::any_of(out_prices_, &Price::objective))
      add(4, [&](int32_t element) { return -out_prices_[element].objective; });
    for (size_t number = 0; number < chains_; ++number) {
      const Chain& chain = routes_.chains[number];
      if (!chain.is_limited || !chain.forwards) continue;
      const auto opens = [&](int32_t element) {
        return arc(head(0), element)[routes_.chain_field(number) + kFloor];
      };
      const auto closes = [&](int32_t element) {
        return std::min(chain.caps[element], arc(element, tail(0))[routes_.chain_field(number) + kLimit]);
      };
      add(2, [&](int32_t element) { return closes(element) - opens(element); }), add(1, opens);
      add(1, [&](int32_t element) { return -closes(element); });
    }
  }
  random.shuffle(freed);
  if (const Values& keys = urgencies_[random.below(urgencies_.size())]; !keys.empty())
    std::ranges::sort(freed, {}, [&](int32_t element) { return std::pair(keys[element], element); });
}

void RouteOrder::refill(std::vector<int32_t>& freed, Leap leap, Random& random) {
  // Elements that a constraint ties together can often move only together.
  for (size_t i = 0, own = freed.size(); i < own && own < size_t(n_) / 2; ++i)
    for (int32_t partner : routes_.partners[freed[i]])
      if (random.below(routes_.partners[freed[i]].size()) == 0 && !std::ranges::count(freed, partner))
        freed.push_back(partner);
  const bool is_edited = lists.has_edits();
  for (int32_t element : freed) lists.erase(element);
  // Insertion would not mend what an operator's own edit broke.
  if (is_edited) {
    lists_seen_.clear();
    for (int32_t item : unsummarised_.items)
      if (item < count_) lists_seen_.push_back(item);
    summarise();
    if (std::ranges::any_of(lists_seen_, [&](int32_t list) { return prices_[list].violation > 0; }))
      return lists.rollback(0);
  }
  sort_for_insertion(freed, random);
  // Some elements pay only together, so now and then staying out costs double until all have had their turn.
  is_generous_ = leap.takes_all || (model.leaves_out && random.below(3) == 0);
  leap_ = leap;
  // A costly residual is left to the search, lest building a whole order take all its time.
  allowance_ = nanoseconds + kMostNanosecondsOnResidual;
  auto next = freed.begin();
  if (list_to_open() != kOut && next != freed.end()) lists.insert(*next++, {list_to_open(), 0});
  for (; next != freed.end(); ++next) {
    const std::vector<int32_t>& partners = routes_.partners[*next];
    const auto partner = partners.size() == 1 ? std::find(next + 1, freed.end(), partners[0]) : freed.end();
    if (partner == freed.end() || nanoseconds > allowance_)
      insert_cheapest(*next, random);
    else
      std::rotate(next + 1, partner, partner + 1), insert_pair(next[0], next[1], random), ++next;
  }
  if (is_generous_) drop_unprofitable(freed);
  priced += considered_ + skipped_;
  nanoseconds += 100 + 60 * std::ssize(freed) + 5 * std::exchange(considered_, 0) +
                 15 * std::exchange(weighed_, 0) + 4 * std::exchange(skipped_, 0);
}

// The best place for one may leave none for the other, so its best in each of a few lists is tried.
void RouteOrder::insert_pair(int32_t one, int32_t other, Random& random) {
  constexpr size_t kLists = 4;
  summarise();
  collects_ = true, scan(one, random);
  std::ranges::sort(candidates_, {}, [](const Candidate& each) {
    return std::tuple(each.added, each.place.list, each.place.position);
  });
  std::vector<Place> firsts;
  for (const Candidate& each : candidates_)
    if (firsts.size() < kLists + lists[each.place.list].empty() &&
        !std::ranges::count(firsts, each.place.list, &Place::list))
      firsts.push_back(each.place);
  std::pair<Place, Place> best;
  Price least = has_optional_ && !leap_.takes_all ? price() : kImpossible;
  for (Place first : firsts) {
    const size_t checkpoint = lists.checkpoint();
    lists.insert(one, first), insert_cheapest(other, random);
    if (const Price own = price(); own < least) least = own, best = {first, lists.place(other)};
    lists.rollback(checkpoint);
  }
  best.first.list == kOut ? insert_cheapest(one, random) : lists.insert(one, best.first);
  best.first.list == kOut || best.second.list == kOut ? insert_cheapest(other, random)
                                                      : lists.insert(other, best.second);
}

void RouteOrder::drop_unprofitable(const std::vector<int32_t>& freed) {
  for (int32_t element : freed) {
    if (out_prices_[element].violation > 0 || lists.place(element).list == kOut) continue;
    const Price with = price();
    const size_t checkpoint = lists.checkpoint();
    lists.erase(element);
    if (with <= price()) lists.rollback(checkpoint);
  }
}

inline bool RouteOrder::has_room(int32_t list, int32_t element) {
  if (std::exchange(list_seen_[list], scans_) == scans_) return had_room_[list];
  bool fits = true;
  for (const Int* sum = sums_at(tail(list)) + kFirstTotal; const Total& total : routes_.totals) {
    fits &= total.amounts.empty() || *sum + total.amounts[element] <= total.limits[list].high;
    ++sum;
  }
  if (fits) lists_seen_.push_back(list);
  had_room_[list] = fits;
  return fits;
}

// A chain that only rises leaves most gaps too early or too late, which shows without a look at their arcs.
void RouteOrder::find_windows() {
  for (size_t number = 0; number < chains_ && windows_.empty(); ++number) {
    const Chain& chain = routes_.chains[number];
    if (!chain.is_limited || !chain.forwards) continue;
    const size_t field = routes_.chain_field(number);
    windowed_ = number;
    std::vector<Range> windows(n_, kAnything);
    bool rises = true, waits = false;
    for (int32_t element = 0, other = head(0); element < n_; ++element) {
      if (!model.is_element[element]) continue;
      const Int* const own = arc(std::exchange(other, element), element) + field;
      rises &= own[kStep] >= 0 || own[kStep] == kNever;
      if (own[kStep] >= 0) windows[element] = {own[kFloor], std::min(own[kLimit] + own[kStep], kLargest)};
      waits |= own[kStep] >= 0 && own[kFloor] > 0;
    }
    if (rises && waits) windows_ = std::move(windows);
  }
  for (const Range& window : windows_) horizon_ = std::max(horizon_, window.low);
}

inline bool RouteOrder::may_fit(int32_t element, int32_t previous, int32_t next) {
  return time(previous, windowed_).reach <= windows_[element].high &&
         time(next, windowed_).latest >= windows_[element].low;
}

[[gnu::always_inline]] inline void RouteOrder::consider(int32_t element, Place gap, Random& random) {
  const int32_t list = gap.list, previous = stop_at(list, gap.position - 1),
                next = stop_at(list, gap.position);
  if (is_picky_ && !may_fit(element, previous, next)) return void(++skipped_);
  if (std::exchange(gap_seen_[next], scans_) == scans_) return;
  ++considered_;
  if (cost_row_ && best_.added.violation <= 0 && prices_[list].violation == 0) {
    const int32_t in = cost_row_[2 * keys_[previous]], out = cost_row_[2 * keys_[next] + 1];
    if (in & out & 1 && (in >> 1) + (out >> 1) - arc_into(next)[kCost] >= best_.added.objective) return;
  }
  weigh(element, gap, previous, next, random);
}

void RouteOrder::weigh(int32_t element, Place gap, int32_t previous, int32_t next, Random& random) {
  const int32_t list = gap.list;
  ++weighed_;
  const Int *in = arc(previous, element), *out = arc(element, next), *old = arc_into(next),
            *sums = sums_at(tail(list));
  if (cost_row_) {
    cost_row_[2 * keys_[previous]] = ArcTable::packed_cost(in[kCost]);
    cost_row_[2 * keys_[next] + 1] = ArcTable::packed_cost(out[kCost]);
  }
  Price added =
      Price{in[kViolation] + out[kViolation] - old[kViolation], in[kCost] + out[kCost] - old[kCost]} +
      membership(element, list);
  for (size_t field = kFirstTotal; field < width_; ++field) {
    const Total& total = routes_.totals[field - kFirstTotal];
    if (total.is_global) continue;
    const Int change = in[field] + out[field] - old[field];
    const auto [low, high] = total.limits[list];
    added = added + Price{outside(sums[field] + change, low, high) - outside(sums[field], low, high),
                          total.weights[list] * change};
  }
  if (!collects_ && added >= best_.added && prices_[list].violation == 0) return;
  for (size_t number = 0; number < chains_; ++number) {
    const Chain& chain = routes_.chains[number];
    if (!chain.is_limited) continue;
    const Time &up = time(chain.forwards ? previous : next, number),
               &down = time(chain.forwards ? next : previous, number);
    Int reach = up.reach, excess = up.early_excess + down.late_excess;
    for (const Int* own : {chain.forwards ? in : out, chain.forwards ? out : in}) {
      own += width_ + kChainFields * number;
      excess += std::max<Int>(0, reach - own[kLimit]);
      reach = std::max(own[kFloor], std::min(reach, own[kLimit]) + own[kStep]);
    }
    added.violation += excess + std::max<Int>(0, reach - down.latest) -
                       time(chain.forwards ? tail(list) : head(list), number).early_excess;
  }
  if (added < best_.added && (best_.added.violation > added.violation || random.below(kBlinks) != 0))
    best_ = {gap, added};
  if (collects_) candidates_.push_back({gap, added});
}

void RouteOrder::consider_list(int32_t element, int32_t list, Random& random) {
  for (int32_t position = 0; position <= lists.size(list); ++position)
    consider(element, {list, position}, random);
}

// The latest values rise along a list, so the gaps that may fit are found by halving.
inline void RouteOrder::consider_window(int32_t element, int32_t list, Random& random) {
  const Lists::List& own = lists[list];
  const auto [low, high] = windows_[element];
  int32_t first = 0;
  for (auto count = int32_t(own.size()); count > 0; count /= 2)
    first += time(own[first + (count - 1) / 2], windowed_).latest < low ? (count + 1) / 2 : 0;
  for (int32_t at = first; at <= std::ssize(own) && time(stop_at(list, at - 1), windowed_).reach <= high;
       ++at)
    consider(element, {list, at}, random);
  skipped_ += 3;
}

void RouteOrder::find_empty_lists() {
  if (!std::exchange(empties_stale_, false)) return;
  for (auto& each : empties_) each.clear();
  for (int32_t list = 0; list < count_; ++list)
    if (is_empty_[list]) empties_[kinds_[list]].push_back(list);
  nanoseconds += count_;
}

// Beside near elements first, and further afield only while every place adds some violation.
void RouteOrder::scan(int32_t element, Random& random) {
  ++scans_;
  best_ = {{}, kImpossible};
  candidates_.clear(), lists_seen_.clear();
  const std::span<const int32_t> others = near(element);
  const Int enough = considered_ + kEnoughPlaces;
  is_picky_ = !windows_.empty();
  cost_row_ = is_cost_of_arcs_ && !collects_ && arcs_->has_cost_rows() ? arcs_->cost_row(element) : nullptr;
  // A narrow window leaves few gaps in each list, and the best of them may be far from every near element.
  const bool by_lists =
      is_picky_ && double(windows_[element].high) - double(windows_[element].low) < 0.25 * double(horizon_);
  for (int32_t other : others) {
    const Place place = lists.place(other);
    if (place.list == kOut || !has_room(place.list, element)) continue;
    if (!by_lists)
      consider(element, place, random), consider(element, {place.list, place.position + 1}, random);
    if (by_lists ? lists_seen_.size() >= kEnoughLists : considered_ >= enough && best_.added.violation <= 0)
      break;
  }
  for (int32_t list : lists_seen_)
    if (by_lists)
      consider_window(element, list, random);
    else
      consider(element, {list, 0}, random), consider(element, {list, lists.size(list)}, random);
  if (best_.added.violation > 0 && !by_lists)
    for (int32_t list : lists_seen_) consider_list(element, list, random);
  if (collects_)
    for (int32_t partner : routes_.partners[element])
      if (const int32_t list = lists.place(partner).list; list != kOut) consider_list(element, list, random);
  const bool is_stranded = best_.added.violation > 0 && count_ <= kShortList;
  find_empty_lists();
  const int32_t opened = list_to_open();
  if (opened != kOut) consider(element, {opened, 0}, random);
  for (const auto& empty : empties_)
    if (!empty.empty() && opened == kOut)
      consider(element, {empty[model.residual->is_empty() ? 0 : random.below(empty.size())], 0}, random);
  const bool may_stay_out = model.leaves_out && out_prices_[element].violation == 0;
  if (!others.empty() && !is_stranded && (best_.added.violation <= 0 || may_stay_out)) return;
  for (int32_t list = 0; list < count_; ++list)
    if (!is_empty_[list] && has_room(list, element))
      is_picky_ ? consider_window(element, list, random) : consider_list(element, list, random);
  if (best_.added.violation <= 0 || may_stay_out) return;
  is_picky_ = false;
  for (int32_t list = 0; list < count_; ++list) consider_list(element, list, random);
}

// A residual that reads only sums of amounts tells lists apart, but not the places in one.
void RouteOrder::keep_best_of_each_list() {
  size_t kept = 0;
  for (const Candidate& each : candidates_) {
    const auto lists_so_far = std::span(candidates_).first(kept);
    const auto same =
        std::ranges::find(lists_so_far, each.place.list, [](const Candidate& c) { return c.place.list; });
    if (same == lists_so_far.end())
      candidates_[kept++] = each;
    else if (each.added < same->added)
      *same = each;
  }
  candidates_.resize(kept);
}

void RouteOrder::insert_cheapest(int32_t element, Random& random) {
  constexpr size_t kFew = 8, kMany = 50;
  summarise();
  const bool consults = nanoseconds < allowance_ &&
                        (routes_.reads_totals || routes_.reads_ends || !routes_.read[element].empty());
  collects_ = consults && model.residual->has_objective();
  scan(element, random);
  Candidate best = best_;
  if (consults && best.place.list != kOut) {
    const Price before = residual_price();
    const auto rest = [&](Place gap) { return residual_with(element, gap, before); };
    // With an element out, a constraint on it may be violated anywhere; so the place must mend that too.
    const bool is_settled =
        !collects_ &&
        rest(best.place).violation + (routes_.read[element].empty() ? 0 : before.violation) <= 0;
    if (!is_settled && !std::exchange(collects_, true)) summarise(), scan(element, random);
    if (!is_settled && reads_only_amounts_ && routes_.read[element].empty()) keep_best_of_each_list();
    if (!is_settled)
      best = best_with_residual(candidates_,
                                near(element).empty() || layout_.kind == Layout::Positions ? kMany : kFew,
                                before.violation * !routes_.read[element].empty(), rest);
  }
  Price out = out_prices_[element];
  if (is_generous_) out.objective = leap_.takes_all ? kLargest : out.objective + std::abs(out.objective);
  const bool stays_out = model.leaves_out && out.violation == 0 && out < best.added;
  if (best.place.list != kOut && !stays_out) lists.insert(element, best.place);
}

// Elements that stay out are mostly freed as neighbours. On a large instance the search stays a while in one
// area, whose arcs are then in the processor's cache.
int32_t RouteOrder::draw(Random& random) {
  constexpr int32_t kSmall = 250, kStay = 500;
  for (int tries = 0; has_optional_ && tries < 40; ++tries)
    if (const auto element = int32_t(random.below(n_)); lists.place(element).list != kOut)
      return random.below(4) == 0 ? -1 : element;
  if (n_ <= kSmall) return -1;
  if (scans_ + ++draws_ / 8 >= focus_until_)
    focus_ = int32_t(random.below(n_)), focus_until_ = scans_ + draws_ / 8 + kStay;
  const std::span<const int32_t> others = model.is_element[focus_] ? near(focus_) : std::span<int32_t>();
  return others.empty() ? (focus_until_ = 0, -1) : others[random.below(std::min<size_t>(others.size(), 20))];
}

void RouteOrder::places(int32_t element, std::vector<Place>& found) {
  constexpr size_t kNearest = 12;
  const std::span<const int32_t> others = near(element);
  if (others.empty()) return Order::places(element, found);
  for (int32_t other : others.first(std::min(kNearest, others.size())))
    if (const Place place = lists.place(other); other != element && place.list != kOut)
      found.insert(found.end(), {place, {place.list, place.position + 1}});
  summarise(), find_empty_lists();
  for (const auto& empty : empties_)
    if (!empty.empty()) found.push_back({empty[0], 0});
}

}  // namespace noodle
