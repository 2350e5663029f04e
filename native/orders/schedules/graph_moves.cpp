// What heads and tails say of moves: estimates (Balas and Vazacopoulos, 1998), the places that are worth a
// try on another list (Mastrolilli and Gambardella, 2000), and critical paths.
#include <numeric>
#include <ranges>

#include "orders/schedules/graph_order.hpp"

namespace noodle {

GraphOrder::Ends GraphOrder::ends_of(int32_t element, const Use& use) {
  const int32_t m = use.moment;
  const auto into = paths_->into(m), out_of = paths_->out_of(m);
  const bool changes_mode = use.mode != modes_[use.group];
  const int32_t held = std::exchange(modes_[use.group], use.mode);
  Ends ends{paths_->floors[m], paths_->ends[m]};
  for (size_t slot = 0; slot < into.size(); ++slot) {
    const Int gap = changes_mode && slot < entering_[m].size()
                        ? lag_of(schedule_.precedences[entering_[m][slot]])
                        : into[slot].lag;
    if (Int(slot) != own_slots_[element].first)
      ends.head = std::max(ends.head, paths_->heads[into[slot].other] + gap);
  }
  for (size_t slot = 0; slot < out_of.size(); ++slot) {
    const Int gap = changes_mode && slot < leaving_[m].size()
                        ? lag_of(schedule_.precedences[leaving_[m][slot]])
                        : out_of[slot].lag;
    if (Int(slot) != own_slots_[element].second)
      ends.tail = std::max(ends.tail, paths_->tails[out_of[slot].other] + gap);
  }
  modes_[use.group] = held;
  return ends;
}

inline const GraphOrder::Step& GraphOrder::step_of(int32_t element) {
  Step& own = linked_[element];
  if (const Use& use = *uses_[element]; own.version != paths_version_)
    own = {ends_of(element, use), use.begin, use.end, paths_version_, &use, element, use.kind};
  return own;
}

// False only if there is surely no path.
inline bool GraphOrder::may_reach(int32_t from, int32_t to) const {
  const LongestPaths& paths = *paths_;
  return from == to ||
         (paths.rank(from) < paths.rank(to) && paths.heads[from] + least_lags_[from] <= paths.heads[to] &&
          (paths.tails[from] >= least_lags_[from] + paths.tails[to] || paths.tails[to] <= kNoLag / 2));
}

inline bool GraphOrder::may_close_cycle(int32_t element, int32_t previous, int32_t next) const {
  const auto into = paths_->into(moment_of(element)), out_of = paths_->out_of(moment_of(element));
  for (size_t slot = 0; slot < out_of.size() && previous >= 0; ++slot)
    if (Int(slot) != own_slots_[element].second && out_of[slot].other != 0 &&
        may_reach(out_of[slot].other, moment_of(previous)))
      return true;
  for (size_t slot = 0; slot < into.size() && next >= 0; ++slot)
    if (Int(slot) != own_slots_[element].first && may_reach(moment_of(next), into[slot].other)) return true;
  return false;
}

// The longest path through what the draft changes; kLargest if that may close a cycle.
inline Int GraphOrder::estimate(const Lists::Draft& draft) {
  auto pieces = draft.pieces();
  const auto stays = [&](const Lists::Piece& piece) { return piece.list == draft.list && !piece.reversed; };
  int32_t previous = -1, next = -1;
  if (!pieces.empty() && stays(pieces[0]) && pieces[0].first == 0)
    previous = lists[draft.list][pieces[0].last], pieces = pieces.subspan(1);
  if (!pieces.empty() && stays(pieces.back()) && pieces.back().last == lists.size(draft.list) - 1)
    next = lists[draft.list][pieces.back().first], pieces = pieces.first(pieces.size() - 1);
  const SetupTimes& setups = schedule_.resources[draft.list].setups;
  const auto gap = [&, has_setups = setups.count > 0](const Step& one, const Step& other) {
    return one.end - other.begin + (has_setups ? setups.between(one.kind, other.kind) : 0);
  };
  int32_t shortest = INT32_MAX;
  for (const Lists::Piece& piece : pieces) shortest = std::min(shortest, piece.size());
  // The elements that jump over others are the only ones that can close a cycle.
  for (size_t p = 0; p < pieces.size(); ++p) {
    const Lists::Piece& piece = pieces[p];
    if (piece.size() > shortest && stays(piece)) continue;
    const int32_t first = p > 0 ? lists.nth(pieces[p - 1], pieces[p - 1].size() - 1) : previous,
                  last = p + 1 < pieces.size() ? lists.nth(pieces[p + 1], 0) : next;
    for (int32_t i = 0; i < piece.size(); ++i)
      if (may_close_cycle(lists.nth(piece, i), i > 0 ? lists.nth(piece, i - 1) : first,
                          i + 1 < piece.size() ? lists.nth(piece, i + 1) : last))
        return kLargest;
  }
  Step* step = steps_.data();
  const Step* before = previous < 0 ? nullptr : &step_of(previous);
  Int head = before ? paths_->heads[before->use->moment] : 0;
  for (const Lists::Piece& piece : pieces)
    for (int32_t i = 0; i < piece.size(); ++i, before = step++) {
      const int32_t element = lists.nth(piece, i);
      if (piece.list == draft.list) {
        *step = step_of(element);
      } else {
        const Use& use = *use_on(draft.list, element);
        *step = {ends_of(element, use), use.begin, use.end, -1, &use, element, use.kind};
      }
      head = step->ends.head = std::max(step->ends.head, before ? head + gap(*before, *step) : kNoLag);
    }
  step_count_ = step - steps_.data();
  const Step* after = next < 0 ? nullptr : &step_of(next);
  Int tail = after ? paths_->tails[after->use->moment] : 0;
  Int longest = step_count_ == 0 && before && after ? head + gap(*before, *after) + tail : kNoLag;
  for (; step != steps_.data(); after = step) {
    --step;
    tail = std::max(step->ends.tail, after ? gap(*step, *after) + tail : kNoLag);
    longest = std::max(longest, step->ends.head + tail);
  }
  nanoseconds += 20 + 5 * Int(step_count_);
  return longest;
}

Price GraphOrder::estimate() {
  if (!model.has_estimates || lists.drafts().empty()) return price();
  if (!unlinked_.items.empty() && !link()) return kImpossible;
  if (tailed_version_ != paths_version_) paths_->update_tails(), tailed_version_ = paths_version_;
  const Moment& sink = schedule_.moments[schedule_.sinks[0]];
  Int longest = sink.range.low, cost = cost_of_modes_;
  for (const Lists::Draft& draft : lists.drafts()) {
    longest = std::max(longest, estimate(draft));
    if (longest == kLargest) return kImpossible;
    for (const Step& step : std::span(steps_).first(model.has_choices ? step_count_ : 0))
      if (const Use& use = *step.use; use.group != 0)
        cost += schedule_.modes.groups[use.group].costs[use.mode] -
                schedule_.modes.groups[use.group].costs[modes_[use.group]];
  }
  return {0, schedule_.constant + cost + sink.weight * longest};
}

Int GraphOrder::deadline_of(int32_t moment) const {
  Int deadline = kLargest;
  for (const Precedence* each : deadlines_of_[moment]) deadline = std::min(deadline, -lag_of(*each));
  return deadline;
}

void GraphOrder::find_latest() {
  for (int32_t m : std::views::reverse(paths_->order())) {
    Int latest = deadline_of(m);
    for (const auto& [other, lag] : paths_->out_of(m))
      if (other != 0) latest = std::min(latest, latest_[other] - lag);
    latest_[m] = std::max(latest, paths_->heads[m]);
  }
  nanoseconds += 6 * std::ssize(latest_);
}

// In that use's mode, were it not for its list.
Int GraphOrder::latest_of(const Use& use) {
  const int32_t held = std::exchange(modes_[use.group], use.mode);
  Int latest = deadline_of(use.moment);
  for (int32_t p : leaving_[use.moment])
    latest = std::min(latest, latest_[schedule_.precedences[p].to] - lag_of(schedule_.precedences[p]));
  modes_[use.group] = held;
  return latest;
}

// Where it makes least late, and then on the shortest path. One that may stay out makes nothing late.
void GraphOrder::insert_cheapest(int32_t element, Random& random) {
  const auto& member = schedule_.members[element];
  if (member.idle_mode >= 0 && random.below(has_been_late_ ? 8 : 3) == 0) return;
  link();
  paths_->update_tails();
  if (has_been_late_) find_latest();
  std::tuple<Int, Int, uint64_t> least{member.idle_mode >= 0 ? 0 : kLargest, kLargest, 0};
  Place best;
  for (const Use& use : member.uses) {
    if (use_on(use.resource, element) != &use) continue;
    const Ends ends = ends_of(element, use);
    const Int own_latest = has_been_late_ ? latest_of(use) : kLargest;
    const Lists::List& list = lists[use.resource];
    for (int32_t at = 0; at <= std::ssize(list); ++at) {
      const int32_t previous = at > 0 ? list[at - 1] : -1, next = at < std::ssize(list) ? list[at] : -1;
      const Int head =
          previous < 0 ? ends.head
                       : std::max(ends.head, paths_->heads[moment_of(previous)] + lag(*uses_[previous], use));
      const Int latest =
          next < 0 ? own_latest : std::min(own_latest, latest_[moment_of(next)] - lag(use, *uses_[next]));
      const Int lateness = std::max<Int>(0, head - latest);
      if (lateness > std::get<0>(least)) continue;
      const Int tail =
          next < 0 ? ends.tail : std::max(ends.tail, lag(use, *uses_[next]) + paths_->tails[moment_of(next)]);
      const auto [late, length] =
          may_close_cycle(element, previous, next)
              ? std::pair(kLargest, kLargest - 1)
              : std::pair(lateness, head + tail + schedule_.modes.groups[use.group].costs[use.mode]);
      if (std::tuple(late, length, uint64_t(0)) > least) continue;
      if (const std::tuple own{late, length, random.next()}; own < least)
        least = own, best = {use.resource, at};
    }
    nanoseconds += 12 * std::ssize(list), priced += std::ssize(list) + 1;
  }
  if (best.list != kOut) lists.insert(element, best);
}

// From the first place that would delay it, to the last that would lengthen its tail.
void GraphOrder::places(int32_t element, std::vector<Place>& found) {
  if (!link()) return;
  paths_->update_tails();
  for (const Use& use : schedule_.members[element].uses) {
    if (use_on(use.resource, element) != &use ||
        (use.resource == lists.place(element).list && schedule_.members[element].is_movable))
      continue;
    const Ends ends = ends_of(element, use);
    const Lists::List& list = lists[use.resource];
    const auto is_done = [&](int32_t other) {
      return paths_->heads[moment_of(other)] + lag(*uses_[other], use) <= ends.head;
    };
    const auto is_urgent = [&](int32_t other) {
      return lag(use, *uses_[other]) + paths_->tails[moment_of(other)] > ends.tail;
    };
    const auto first = int32_t(std::ranges::partition_point(list, is_done) - list.begin());
    const auto last = int32_t(std::ranges::partition_point(list, is_urgent) - list.begin());
    for (int32_t at = first <= last ? first : (first + last) / 2; at <= std::max(last, (first + last) / 2);
         ++at)
      found.push_back({use.resource, at});
    nanoseconds += 60;
  }
}

std::span<const int32_t> GraphOrder::near(int32_t element) {
  constexpr size_t kNear = 20;
  link();
  near_.resize(model.elements());
  std::iota(near_.begin(), near_.end(), 0);
  near_times_.resize(near_.size());
  // A task that is out has no time, so one is drawn from its window.
  for (int32_t other : near_) {
    Int& time = near_times_[other] = paths_->heads[moment_of(other)];
    if (!has_been_late_ || lists.place(other).list != kOut) continue;
    const Use& use = schedule_.members[other].uses[0];
    time = ends_of(other, use).head;
    time += Int(mix(paths_version_, other) % uint64_t(std::max<Int>(1, latest_of(use) - time + 1)));
    nanoseconds += 20;
  }
  const size_t count = std::min(kNear, near_.size());
  std::ranges::partial_sort(near_, near_.begin() + count, {}, [&](int32_t other) {
    return std::tuple(other != element, std::abs(near_times_[other] - near_times_[element]), other);
  });
  nanoseconds += 5 * std::ssize(near_) + 500;
  return {near_.data(), count};
}

// Back from a deadline that is missed, or else from a part of the objective that could fall.
void GraphOrder::add_critical_path(Random& random) {
  const Values& heads = paths_->heads;
  int32_t at = 0;
  Int seen = 0;
  for (const Precedence& each : schedule_.deadlines)
    if (heads[each.from] + lag_of(each) > 0 && random.below(++seen) == 0) at = each.from;
  const bool is_late = seen > 0;
  for (int32_t sink : schedule_.sinks)
    if (!is_late && heads[sink] > paths_->floors[sink] && random.below(++seen) == 0) at = sink;
  // What the residual holds against an order may lie anywhere.
  if (!is_late && !schedule_.read_moments.empty() &&
      (seen == 0 || !model.has_estimates || residual_->price(true).violation > 0) &&
      (seen == 0 || random.below(2)))
    at = schedule_.read_moments[random.below(schedule_.read_moments.size())];
  for (int32_t joined = -1; at != 0;) {
    const auto into = paths_->into(at);
    int32_t slot = -1;
    Int ready = paths_->floors[at];
    for (const auto& [other, lag] : into) ready = std::max(ready, heads[other] + lag);
    for (int32_t i = 0, ties = 0; i < std::ssize(into); ++i)
      if (heads[into[i].other] + into[i].lag == ready && (++ties == 1 || random.below(ties) == 0)) slot = i;
    const int32_t before = std::exchange(joined, -1);
    for (int32_t element : elements_at_[at]) {
      const Place place = lists.place(element);
      const bool goes_on = slot == own_slots_[element].first;
      if (element != before && place.list != kOut && (goes_on || before < 0))
        runs_.emplace_back(element, element);
      if (!goes_on) continue;
      joined = lists[place.list][place.position - 1];
      std::ranges::find(runs_.rbegin(), runs_.rend(), element, &Run::first)->first = joined;
    }
    at = slot < 0 ? 0 : into[slot].other;
    nanoseconds += 12;
  }
}

// They are kept for a while, as a move that was turned down leaves the heads those of another order.
bool GraphOrder::critical_runs(std::vector<Run>& runs, Random& random) {
  constexpr int kUses = 40, kPaths = 4;
  if (std::exchange(runs_version_, lists.version()) != lists.version() || ++runs_uses_ > kUses) {
    runs_.clear(), runs_uses_ = 0;
    for (int i = 0; i < (model.has_estimates ? 1 : kPaths) && link(); ++i) add_critical_path(random);
  }
  runs = runs_;
  return true;
}

}  // namespace noodle
