// Keeps the graph true to the lists.
#include "orders/schedules/graph_order.hpp"

namespace noodle {

std::unique_ptr<Order> graph_order(const ScheduleModel& model) { return std::make_unique<GraphOrder>(model); }

GraphOrder::GraphOrder(const ScheduleModel& of)
    : ScheduleOrder(of),
      entering_(times_.size()),
      leaving_(times_.size()),
      elements_at_(times_.size()),
      deadlines_of_(times_.size()),
      latest_(times_.size(), kLargest),
      least_lags_(times_.size(), kLargest),
      uses_(of.members.size()),
      loaded_modes_(modes_),
      linked_(of.members.size()),
      steps_(of.members.size()) {
  std::vector<int32_t> in(times_.size()), out(times_.size());
  for (int32_t p = 0; const Precedence& each : of.precedences) {
    slots_.emplace_back(in[each.to]++, out[each.from]++);
    entering_[each.to].push_back(p), leaving_[each.from].push_back(p++);
    least_lags_[each.from] = std::min(least_lags_[each.from], std::ranges::min(each.lags));
  }
  for (int32_t element = 0; const auto& member : of.members) {
    own_slots_.emplace_back(in[member.moment]++, out[member.moment]++);
    elements_at_[member.moment].push_back(element++);
    for (const Use& use : member.uses)
      least_lags_[use.moment] = std::min(least_lags_[use.moment], use.end - use.begin);
  }
  for (const Precedence& each : of.deadlines) deadlines_of_[each.from].push_back(&each);
  longest_lags_.resize(of.resources.size());
  for (const Use& use : of.uses)
    if (const Resource& resource = of.resources[use.resource]; !resource.is_stated)
      for (int32_t kind = 0; kind < resource.setups.count; ++kind)
        longest_lags_[use.resource] = std::max(longest_lags_[use.resource],
                                               use.end - use.begin + resource.setups.between(use.kind, kind));
  for (Int& least : least_lags_) least = std::clamp<Int>(least, 0, -kNoLag);
  paths_.emplace(in, out, of.order, kNoLag);
  if (has_calendars()) paths_->delay = [this](int32_t m, Int time) { return first_allowed(m, time); };
  for (size_t m = 0; m < times_.size(); ++m) paths_->floors[m] = of.moments[m].range.low;
  for (int32_t m = 1; m < std::ssize(times_); ++m)
    if (of.moments[m].weight > 0 || of.sinks.empty()) paths_->ends[m] = 0;
  for (int32_t p = 0; p < std::ssize(slots_); ++p) precedences_of_[0].push_back(p);
  mode_changed(0);
  lists.watch(unlinked_);
}

void GraphOrder::mode_changed(int32_t group) {
  ++paths_version_;
  for (int32_t p : precedences_of_[group]) {
    const Precedence& each = schedule_.precedences[p];
    paths_->set_into(each.to, slots_[p].first, {each.from, lag_of(each)});
    paths_->set_out_of(each.from, slots_[p].second, {each.to, lag_of(each)});
  }
}

// The mode that it was loaded in, if that has this list; or else the shortest.
const Use* GraphOrder::use_on(int32_t list, int32_t element) const {
  const auto& member = schedule_.members[element];
  const Use* found = nullptr;
  for (const Use& use : member.uses) {
    if (use.resource != list) continue;
    if (use.mode == loaded_modes_[use.group]) return &use;
    if (member.is_movable && (!found || use.end < found->end)) found = &use;
  }
  return found;
}

void GraphOrder::arrange(const std::vector<std::pair<Int, int32_t>>& keys) {
  loaded_modes_ = modes_;
  std::vector<Lists::List> all(lists.count());
  for (int32_t element = 0; element < model.elements(); ++element)
    for (const Use& use : schedule_.members[element].uses)
      if (use.mode == modes_[use.group] && (all[use.resource].empty() || all[use.resource].back() != element))
        all[use.resource].push_back(element);
  for (Lists::List& list : all)
    std::ranges::sort(list, {},
                      [&](int32_t element) { return std::pair(keys[moment_of(element)], element); });
  lists.assign_all(all);
  std::ranges::fill(uses_, nullptr);
  lists.watch(unlinked_);
}

void GraphOrder::link(int32_t list) {
  const bool has_pairs = longest_lags_[list] > 0;
  Values gaps;  // before each element so far
  int32_t previous = -1;
  for (int32_t element : lists[list]) {
    if (!uses_[element] || uses_[element]->resource != list) {
      uses_[element] = use_on(list, element);
      set_mode(uses_[element]->group, uses_[element]->mode);
    }
    const Use& use = *uses_[element];
    Int gap = previous < 0 ? kNoLag : lag(*uses_[previous], use);
    // A disjunction holds between any two tasks, so a short task may not hide a long set-up time.
    if (has_pairs) {
      Int between = 0;
      for (size_t back = 1; back < gaps.size() && between < longest_lags_[list]; ++back) {
        between += gaps[gaps.size() - back];
        gap = std::max(gap, lag(*uses_[lists[list][gaps.size() - back - 1]], use) - between);
      }
      gaps.push_back(gap);
    }
    paths_->set_into(use.moment, own_slots_[element].first,
                     {previous < 0 ? 0 : uses_[previous]->moment, gap});
    if (previous >= 0)
      paths_->set_out_of(uses_[previous]->moment, own_slots_[previous].second, {use.moment, gap});
    previous = element;
  }
  if (previous >= 0) paths_->set_out_of(uses_[previous]->moment, own_slots_[previous].second, {0, kNoLag});
  paths_->steps += 2 * lists.size(list);
}

// For the lists as they are laid out.
bool GraphOrder::link() {
  const bool was_linked = unlinked_.items.empty();
  for (int32_t item : unlinked_.items) {
    if (item < lists.count()) {
      link(item);
    } else if (const int32_t element = item - lists.count(); lists.place(element).list == kOut) {
      const auto& member = schedule_.members[element];
      uses_[element] = nullptr;
      if (member.idle_mode >= 0) set_mode(member.uses[0].group, member.idle_mode);
      paths_->set_into(member.moment, own_slots_[element].first, {0, kNoLag});
      paths_->set_out_of(member.moment, own_slots_[element].second, {0, kNoLag});
    }
  }
  unlinked_.clear(), paths_version_ += !was_linked;
  const bool is_acyclic = paths_->update_heads();
  nanoseconds += 3 * std::exchange(paths_->steps, 0);
  return is_acyclic;
}

bool GraphOrder::schedule() {
  if (!link()) return false;
  times_ = paths_->heads;
  return true;
}

bool GraphOrder::touches(int32_t element, int32_t next, const Int* values) const {
  const auto time = [&](int32_t of) {
    const Moment& moment = schedule_.moments[moment_of(of)];
    return moment.node < 0 ? moment.range.low : values[moment.node];
  };
  const int32_t list = lists.place(element).list;
  return time(element) + lag(*use_on(list, element), *use_on(list, next)) == time(next);
}

// Whatever can start first goes next; among equals, the one with the most work after it.
void GraphOrder::dispatch(Random& random, double noise) {
  Values tails = static_tails();
  for (Int& tail : tails) tail = Int(double(tail) * (1 - noise * random.unit()));
  std::vector<int32_t> ready, waiting(times_.size());
  std::vector<Lists::List> all(lists.count());
  std::vector<const Use*> last(lists.count());
  Values earliest = paths_->floors;
  for (int32_t m = 0; m < std::ssize(times_); ++m)
    if ((waiting[m] = int32_t(entering_[m].size())) == 0) ready.push_back(m);
  const auto start_of = [&](const Use& use) {
    const Use* before = last[use.resource];
    return std::max(earliest[use.moment], before ? earliest[before->moment] + lag(*before, use) : kNoLag);
  };
  const auto best_use = [&](int32_t element) {
    const Use* best = nullptr;
    for (const Use& use : schedule_.members[element].uses)
      if ((schedule_.members[element].is_movable || use.mode == loaded_modes_[use.group]) &&
          (!best || start_of(use) + use.end < start_of(*best) + best->end))
        best = &use;
    return best;
  };
  while (!ready.empty()) {
    std::tuple<Int, Int, size_t> first{kLargest, 0, 0};
    for (size_t i = 0; i < ready.size(); ++i) {
      Int start = earliest[ready[i]];
      for (int32_t element : elements_at_[ready[i]])
        if (const Use* use = best_use(element)) start = std::max(start, start_of(*use));
      first = std::min(first, {start, -tails[ready[i]], i});
    }
    nanoseconds += 15 * std::ssize(ready);
    const int32_t m = std::exchange(ready[std::get<2>(first)], ready.back());
    ready.pop_back();
    for (int32_t element : elements_at_[m])
      if (const Use* use = best_use(element))
        all[use->resource].push_back(element), last[use->resource] = use, set_mode(use->group, use->mode);
    earliest[m] = std::get<0>(first);
    for (int32_t p : leaving_[m]) {
      const Precedence& each = schedule_.precedences[p];
      earliest[each.to] = std::max(earliest[each.to], earliest[m] + lag_of(each));
      if (--waiting[each.to] == 0) ready.push_back(each.to);
    }
  }
  loaded_modes_ = modes_;
  lists.assign_all(all);
  std::ranges::fill(uses_, nullptr);
  lists.watch(unlinked_);
}

}  // namespace noodle
