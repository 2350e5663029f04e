// The summaries of routes, and what they cost.
#include "orders/routes/route_order.hpp"

namespace noodle {

std::unique_ptr<Order> RouteModel::make() const { return std::make_unique<RouteOrder>(*this); }

RouteOrder::RouteOrder(const RouteModel& of)
    : Order(of, of.network),
      routes_(of),
      layout_(of.layout),
      n_(layout_.size),
      count_(of.lists),
      width_(of.sums()),
      chains_(of.chains.size()),
      fields_(of.fields()),
      following_(layout_.following),
      lists_at_(of.lists_at) {}

void RouteOrder::prepare() {
  const size_t stops = n_ + 2 * count_;
  arcs_.emplace(routes_);
  for (size_t stop = 0; stop < stops; ++stop)
    keys_.push_back(Int(stop) < n_ ? int32_t(stop) : arcs_->key_of_list((stop - n_) % count_));
  came_from_.assign(stops, -1);
  arcs_in_.resize(stops * fields_), sums_.resize(stops * width_), times_.resize(stops * chains_);
  grand_totals_.resize(width_), scratch_.resize(width_);
  prices_.resize(count_ + n_), out_prices_.resize(n_), was_out_.resize(n_);
  gap_seen_.resize(stops), list_seen_.resize(count_), had_room_.resize(count_), is_empty_.resize(count_);
  for (int32_t element = 0; element < n_ && model.leaves_out; ++element)
    if (const Int* out = model.is_element[element] ? arc(element, element) : nullptr) {
      out_prices_[element] = Price{out[kViolation], out[kCost]} + membership(element, kOut);
      has_optional_ |= out_prices_[element].violation == 0;
    }
  std::map<Values, int32_t> kinds;
  for (int32_t list = 0; list < count_; ++list) {
    Values own{arcs_->key_of_list(list), routes_.memberships.empty() ? 0 : list};
    for (const Total& total : routes_.totals)
      if (!total.is_global)
        own.insert(own.end(), {total.weights[list], total.limits[list].low, total.limits[list].high});
    kinds_.push_back(kinds.try_emplace(own, int32_t(kinds.size())).first->second);
  }
  empties_.resize(kinds.size());
  is_cost_of_arcs_ =
      routes_.memberships.empty() && std::ranges::all_of(routes_.totals, [](const Total& total) {
        return total.is_global || std::ranges::count(total.weights, 0) == std::ssize(total.weights);
      });
  reads_only_amounts_ = !routes_.reads_ends && std::ranges::none_of(routes_.totals, &Total::is_global);
  reads_only_totals_ = reads_only_amounts_ && std::all_of(routes_.read.begin(), routes_.read.begin() + n_,
                                                          std::mem_fn(&std::vector<Readout>::empty));
  for (int32_t list = 0; list < count_; ++list)
    for (const Readout& each : routes_.read[n_ + list])
      reads_only_amounts_ &= each.kind != Readout::Total || !routes_.totals[each.detail].amounts.empty();
  find_windows();
  lists.watch(unsummarised_);
}

void RouteOrder::enter(const Int* values) {
  Order::enter(values);
  if (!arcs_) prepare(), find_sorts(values);
  following_ = layout_.following;
  lists.watch(unwritten_);
  if (!model.residual->is_empty()) lists.watch(unread_);
  residual_last_ = residual_->price(true);
}

Price RouteOrder::price_of_sums(int32_t list, const Int* sums) const {
  Price price{sums[kViolation], sums[kCost]};
  for (const Int* sum = sums + kFirstTotal; const Total& total : routes_.totals) {
    if (!total.is_global)
      price = price + Price{outside(*sum, total.limits[list].low, total.limits[list].high),
                            total.weights[list] * *sum};
    ++sum;
  }
  return price;
}

// `path_` holds the list's stops.
void RouteOrder::run_chain(size_t number, int32_t list) {
  const Chain& chain = routes_.chains[number];
  const size_t field = routes_.chain_field(number);
  const int32_t steps = int32_t(path_.size()) - 1, way = chain.forwards ? 1 : -1;
  const int32_t* stop = chain.forwards ? path_.data() : &path_.back();
  Int reach = std::max<Int>(-kLargest / 4,
                            chain.floors[chain.forwards ? routes_.head(list) : routes_.tail(list)]),
      excess = 0;
  time(*stop, number).reach = reach, time(*stop, number).early_excess = 0;
  for (int32_t i = 0; i < steps; ++i, stop += way) {
    const Int* const own = arc_into(stop[chain.forwards]) + field;
    excess += std::max<Int>(0, reach - own[kLimit]);
    reach = std::max(own[kFloor], std::min(reach, own[kLimit]) + own[kStep]);
    Time& next = time(stop[way], number);
    next.reach = reach, next.early_excess = excess;
  }
  prices_[list].violation += excess;
  Int latest = kLargest;
  excess = 0;
  time(*stop, number).latest = latest, time(*stop, number).late_excess = 0;
  for (int32_t i = 0; i < steps && chain.is_limited; ++i, stop -= way) {
    const Int* const own = arc_into(stop[!chain.forwards]) + field;
    excess += std::max<Int>(0, own[kFloor] - latest);
    latest = std::min(own[kLimit], std::max(latest, own[kFloor]) - own[kStep]);
    Time& previous = time(stop[-way], number);
    previous.latest = latest, previous.late_excess = excess;
  }
}

void RouteOrder::summarise(int32_t list) {
  path_.assign(1, head(list));
  path_.insert(path_.end(), lists[list].begin(), lists[list].end());
  path_.push_back(tail(list));
  Int* const whole = sums_at(tail(list));
  for (size_t field = kFirstTotal; field < width_; ++field) grand_totals_[field] -= whole[field];
  for (size_t i = 1; i < path_.size(); ++i) {
    const int32_t previous = path_[i - 1], stop = path_[i];
    Int *const own = arc_into(stop), *const sums = sums_at(stop), *const before = sums_at(previous);
    if (std::exchange(came_from_[stop], keys_[previous]) != keys_[previous])
      std::copy_n(arc(previous, stop), fields_, own);
    for (size_t field = 0; field < width_; ++field) sums[field] = before[field] + own[field];
  }
  for (size_t field = kFirstTotal; field < width_; ++field) grand_totals_[field] += whole[field];
  prices_[list] = price_of_sums(list, whole);
  for (size_t chain = 0; chain < chains_; ++chain) run_chain(chain, list);
  if (!routes_.memberships.empty())
    for (int32_t element : lists[list]) prices_[list] = prices_[list] + membership(element, list);
  empties_stale_ |= std::exchange(is_empty_[list], lists[list].empty()) != lists[list].empty();
  nanoseconds += 30 + std::ssize(path_) * Int(5 + 5 * chains_);
}

void RouteOrder::summarise() {
  for (int32_t item : unsummarised_.items) {
    const Price before = prices_[item];
    if (item < count_) {
      summarise(item);
    } else if (const int32_t element = item - count_; model.leaves_out && model.is_element[element]) {
      // The sums of a loop count towards global totals, as in a subcircuit.
      const bool is_out = lists.place(element).list == kOut;
      const Int sign = is_out - std::exchange(was_out_[element], is_out);
      prices_[item] = is_out ? out_prices_[element] : Price{};
      for (size_t field = kFirstTotal; field < width_ && sign != 0 && routes_.reads_totals; ++field)
        grand_totals_[field] += sign * arc(element, element)[field];
    }
    total_ = total_ + prices_[item] - before;
  }
  unsummarised_.clear();
}

// Between a first and a last piece, whose summaries hold still, the stops are walked.
Int RouteOrder::excess_of_draft(const Lists::Draft& draft, size_t chain) {
  const size_t field = routes_.chain_field(chain);
  int32_t stop = head(draft.list);
  auto pieces = draft.pieces();
  if (!pieces.empty() && pieces[0].first == 0 && !pieces[0].reversed &&
      keys_[head(pieces[0].list)] == keys_[stop])
    stop = lists.nth(pieces[0], pieces[0].size() - 1), pieces = pieces.subspan(1);
  Int reach = time(stop, chain).reach, excess = time(stop, chain).early_excess;
  const auto go_to = [&](int32_t next, const Int* record) {
    excess += std::max<Int>(0, reach - record[field + kLimit]);
    reach = std::max(record[field + kFloor], std::min(reach, record[field + kLimit]) + record[field + kStep]);
    stop = next, nanoseconds += 3;
  };
  for (const Lists::Piece& piece : pieces) {
    go_to(lists.nth(piece, 0), arc(stop, lists.nth(piece, 0)));
    if (&piece == &pieces.back() && !piece.reversed && piece.last == lists.size(piece.list) - 1 &&
        keys_[tail(piece.list)] == keys_[tail(draft.list)])
      return excess + time(stop, chain).late_excess + std::max<Int>(0, reach - time(stop, chain).latest);
    for (int32_t i = 1; i < piece.size(); ++i) {
      const int32_t next = lists.nth(piece, i);
      go_to(next, piece.reversed ? arc(stop, next) : arc_into(next));
    }
  }
  go_to(tail(draft.list), arc(stop, tail(draft.list)));
  return excess;
}

// Nothing where the drafts must be laid out. Unless `exactly`, the chains are taken to hold.
std::optional<Price> RouteOrder::price_drafts(bool exactly, bool tells_residual) {
  Price total = total_;
  int32_t growth = 0;
  for (const Lists::Draft& draft : lists.drafts()) {
    std::ranges::fill(scratch_, 0);
    const auto add = [&](const Int* record, Int sign) {
      for (size_t field = 0; field < width_; ++field) scratch_[field] += sign * record[field];
    };
    int32_t stop = head(draft.list), size = 0;
    for (const Lists::Piece& piece : draft.pieces()) {
      if (piece.list == kOut || (piece.list != draft.list && !routes_.memberships.empty())) return {};
      const int32_t first = lists[piece.list][piece.first], last = lists[piece.list][piece.last];
      add(arc(stop, piece.reversed ? last : first), 1);
      stop = piece.reversed ? first : last;
      size += piece.size();
      if (piece.reversed && (exactly || !arcs_->is_reversible())) {
        for (int32_t i = 1; i < piece.size(); ++i) add(arc(lists.nth(piece, i - 1), lists.nth(piece, i)), 1);
        nanoseconds += 5 * piece.size();
      } else if (first != last) {
        add(sums_at(last), 1), add(sums_at(first), -1);
        if (piece.reversed) add(arc(last, first), 1), add(arc(first, last), -1);
      }
    }
    add(arc(stop, tail(draft.list)), 1);
    growth += size - lists.size(draft.list);
    for (const Readout& each : routes_.read[n_ + draft.list])
      if (tells_residual)
        residual_->set(each.node, each.kind == Readout::Total ? scratch_[kFirstTotal + each.detail] : size);
    total = total + price_of_sums(draft.list, scratch_.data()) - prices_[draft.list];
    if (!routes_.memberships.empty())
      for (int32_t element : lists[draft.list]) total = total + membership(element, draft.list);
    for (size_t chain = 0; chain < chains_ && exactly; ++chain) {
      if (!routes_.chains[chain].is_limited) continue;
      if (!routes_.chains[chain].forwards) return {};
      total.violation += excess_of_draft(draft, chain);
    }
    nanoseconds += 50;
  }
  return growth == 0 ? std::optional(total) : std::nullopt;
}

Price RouteOrder::estimate() {
  if (model.residual->has_objective()) {
    if (!reads_only_totals_ || lists.drafts().empty()) return price();
    residual_without_drafts();
    const std::optional<Price> drafted = price_drafts(false, true);
    const Price rest = residual_->price(false);
    nanoseconds += 10 * residual_->take_work();
    return drafted ? *drafted + rest : price();
  }
  summarise();
  const std::optional<Price> drafted = price_drafts(false);
  if (!drafted) lists.lay_out(), summarise();
  return drafted.value_or(total_) + Price{0, residual_last_.objective};
}

Price RouteOrder::price() {
  summarise();
  nanoseconds += arcs_->take_nanoseconds();
  if (model.residual->is_empty())
    if (const std::optional<Price> drafted = price_drafts(true)) return *drafted + residual_last_;
  const Price rest = residual_price();
  return total_ + rest;
}

}  // namespace noodle
