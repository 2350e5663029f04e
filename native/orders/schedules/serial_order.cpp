// One list of tasks by priority. Each in turn starts as early as its predecessors and the resources allow,
// which is the serial scheme of Kolisch (1996).
#include <numeric>

#include "orders/schedules/profiles.hpp"
#include "orders/schedules/schedule_order.hpp"

namespace noodle {
namespace {

constexpr Int kLongestPacked = 100, kLatestPacked = 100'000;

class SerialOrder final : public ScheduleOrder {
 public:
  explicit SerialOrder(const ScheduleModel& of)
      : ScheduleOrder(of),
        tasks_(times_.size()),
        skylines_(of.resources.size()),
        elements_of_(modes_.size()),
        mirrored_(times_.size()),
        is_placed_(times_.size()) {
    for (auto& side : arcs_) side.resize(times_.size());
    for (int32_t p = 0; const Precedence& each : of.precedences) {
      slots_.emplace_back(arcs_[0][each.to].size(), arcs_[1][each.from].size());
      arcs_[0][each.to].push_back({each.from, 0}), arcs_[1][each.from].push_back({each.to, 0});
      precedences_of_[0].push_back(p++);
    }
    is_packed_ = std::ranges::all_of(of.resources,
                                     [&](const Resource& each) { return packed_.add_resource(each.limit); });
    is_packed_ &= !has_calendars();
    for (const Moment& moment : of.moments) is_packed_ &= moment.range.low < kLatestPacked;
    for (const Precedence& each : of.precedences)
      is_packed_ &= std::ranges::max(each.lags) < 10 * kLongestPacked;
    for (int32_t element = 0; const auto& member : of.members) {
      tasks_[member.moment].element = element;
      for (const Use& use : member.uses) {
        if (auto& own = elements_of_[use.group]; own.empty() || own.back() != element) own.push_back(element);
        is_packed_ &=
            use.end - use.begin <= kLongestPacked && of.moments[use.moment].range.low + use.begin >= 0;
        for (const Use& other : member.uses)
          is_packed_ &= (use.group == other.group && use.mode != other.mode) ||
                        (use.begin == other.begin && use.end == other.end &&
                         (&use == &other || use.resource != other.resource));
      }
      if (of.moments[member.moment].range.fixed()) fixed_.push_back(member.moment);
      ++element;
    }
    for (int32_t group = 0; group < std::ssize(modes_); ++group) mode_changed(group);
    committed_modes_ = modes_;
  }

  Int version() const override { return Int(mix(lists.version(), mode_version_) >> 1); }
  void undo() override {
    lists.rollback(0);
    for (size_t g = 0; g < modes_.size() && has_new_modes_; ++g) set_mode(int32_t(g), committed_modes_[g]);
    has_new_modes_ = false;
  }
  void commit() override {
    lists.commit();
    if (std::exchange(has_new_modes_, false)) committed_modes_ = modes_;
  }

  // The task with the most work after it goes first.
  void construct(Random& random) override {
    const Values tails = static_tails();
    std::vector<std::pair<Int, int32_t>> keys;
    for (Int tail : tails) keys.emplace_back(-tail, int32_t(random.below(1 << 20)));
    arrange(keys);
    polish(random, [] { return false; });
  }

  // Every task goes as late as it can, and then as early again (Valls, Ballestín and Quintanilla, 2005).
  // The list ends up in order of time, which puts tasks that meet side by side.
  void polish(Random&, const std::function<bool()>&) override {
    lists.lay_out(), schedule();
    sorted_ = lists[0];
    if (schedule_.sinks.size() == 1 && !model.residual->has_objective()) {
      sort_by([&](int32_t m) { return -times_[m] - tasks_[m].end; }, true);
      generate<true>(sorted_, mirrored_);
      sort_by([&](int32_t m) { return tasks_[m].begin - mirrored_[m]; }, true);
      generate<false>(sorted_, times_);
    }
    sort_by([&](int32_t m) { return times_[m] + tasks_[m].begin; }, false);
    lists.assign(0, sorted_);
    timed_version_ = version();
  }
  bool polishes_all() const override { return true; }
  double usual_freed() const override { return 2; }

  std::span<const int32_t> near(int32_t element) override {
    constexpr int32_t kReach = 12;
    near_.assign(1, element);
    for (int32_t step = 1, at = lists.place(element).position; step <= kReach; ++step)
      for (int32_t other : {at - step, at + step})
        if (other >= 0 && other < lists.size(0)) near_.push_back(lists[0][other]);
    return near_;
  }

  void places(int32_t element, std::vector<Place>& found) override {
    for (auto [at, last] = window(element); at <= last; ++at) found.push_back({0, int32_t(at)});
  }

 private:
  struct Arc {
    int32_t other;
    Int lag;
  };
  struct Task {
    int32_t element = -1;
    Int begin = 0, end = 0;
    uint64_t demand = 0;
    std::vector<const Use*> uses;
  };

  // The gaps after its predecessors and before its successors.
  Range window(int32_t element) const {
    Range gaps{0, lists.size(0)};
    for (int side = 0; side < 2; ++side)
      for (const Arc& arc : arcs_[side][moment_of(element)]) {
        const int32_t other = tasks_[arc.other].element;
        if (other >= 0 && lists.place(other).list != kOut)
          gaps = overlap(gaps, side == 0 ? at_least(lists.place(other).position + 1)
                                         : at_most(lists.place(other).position));
      }
    return gaps.size() > 0 ? gaps : exactly(gaps.low);
  }

  // Weighing a place takes a whole schedule, so it is drawn, and so is a mode.
  void insert_cheapest(int32_t element, Random& random) override {
    const Range gaps = window(element);
    lists.insert(element, {0, int32_t(gaps.low + Int(random.below(gaps.size())))});
    const std::vector<Use>& uses = schedule_.members[element].uses;
    const int32_t group = uses[random.below(uses.size())].group;
    set_mode(group, int32_t(random.below(schedule_.modes.groups[group].size())));
  }

  void mode_changed(int32_t group) override {
    has_new_modes_ = true, ++mode_version_;
    for (int32_t p : precedences_of_[group]) {
      const Precedence& each = schedule_.precedences[p];
      arcs_[0][each.to][slots_[p].first].lag = arcs_[1][each.from][slots_[p].second].lag = lag_of(each);
    }
    for (int32_t element : elements_of_[group]) {
      Task& task = tasks_[moment_of(element)] = {element};
      for (const Use& use : schedule_.members[element].uses) {
        if (use.mode != modes_[use.group]) continue;
        task.begin = task.uses.empty() ? use.begin : std::min(task.begin, use.begin);
        task.end = task.uses.empty() ? use.end : std::max(task.end, use.end);
        task.uses.push_back(&use);
        if (is_packed_) task.demand += packed_.packed(use.resource, use.demand);
      }
    }
  }

  void arrange(const std::vector<std::pair<Int, int32_t>>& keys) override {
    sorted_.resize(model.elements());
    std::iota(sorted_.begin(), sorted_.end(), 0);
    std::ranges::sort(sorted_, {},
                      [&](int32_t element) { return std::pair(keys[moment_of(element)], element); });
    lists.assign(0, sorted_);
  }

  // The list is nearly in order, or nearly in reverse.
  template <class Key>
  void sort_by(Key key, bool is_reversed) {
    if (is_reversed) std::ranges::reverse(sorted_);
    keyed_.clear();
    for (int32_t element : sorted_) keyed_.emplace_back(key(moment_of(element)), element);
    for (size_t i = 1; i < keyed_.size(); ++i) {
      const auto own = keyed_[i];
      size_t at = i;
      for (; at > 0 && keyed_[at - 1].first > own.first; --at) keyed_[at] = keyed_[at - 1];
      keyed_[at] = own;
      nanoseconds += 6 + Int(i - at);
    }
    for (size_t i = 0; i < keyed_.size(); ++i) sorted_[i] = keyed_[i].second;
  }

  template <bool Backwards>
  Int place(const Task& task, Int time) {
    const auto begin = [](Int from, Int to) { return Backwards ? -to : from; };
    if (is_packed_)
      return packed_.place(time + begin(task.begin, task.end), task.end - task.begin, task.demand) -
             begin(task.begin, task.end);
    for (size_t i = 0, agreed = 0; agreed < task.uses.size(); i = (i + 1) % task.uses.size()) {
      const Use& use = *task.uses[i];
      const Int offset = begin(use.begin, use.end),
                room = schedule_.resources[use.resource].limit - use.demand;
      const Int fit = skylines_[use.resource].first_fit(time + offset, use.end - use.begin, room) - offset;
      const Int allowed = Backwards ? fit : first_allowed(use.moment, fit);
      agreed = fit == time && allowed == fit ? agreed + 1 : allowed == fit, time = allowed;
      nanoseconds += 25;
    }
    for (const Use* use : task.uses)
      skylines_[use->resource].add(time + begin(use->begin, use->end),
                                   time + begin(use->begin, use->end) + use->end - use->begin, use->demand);
    nanoseconds += 50 * std::ssize(task.uses);
    return time;
  }

  // Backwards, time runs from the end. What a task waits for goes before it, wherever it is in the list.
  template <bool Backwards>
  void generate(const Lists::List& list, Values& times) {
    packed_.clear();
    for (size_t r = 0; r < skylines_.size() && !is_packed_; ++r) skylines_[r].clear();
    std::ranges::fill(is_placed_, 0);
    const auto visit = [&](int32_t root) {
      if (!is_placed_[root]) path_.push_back(root);
      while (!path_.empty()) {
        const int32_t m = path_.back();
        const size_t depth = path_.size();
        Int time = Backwards ? tasks_[m].end : schedule_.moments[m].range.low;
        for (const Arc& arc : arcs_[Backwards][m])
          if (is_placed_[arc.other])
            time = std::max(time, times[arc.other] + arc.lag);
          else
            path_.push_back(arc.other);
        if (path_.size() > depth) continue;
        path_.pop_back();
        if (!std::exchange(is_placed_[m], 1))
          times[m] = tasks_[m].uses.empty() ? (Backwards ? time : first_allowed(m, time))
                                            : place<Backwards>(tasks_[m], time);
      }
    };
    if (!Backwards) std::ranges::for_each(fixed_, visit);
    for (int32_t element : list) visit(moment_of(element));
    if (!Backwards) std::ranges::for_each(schedule_.order, visit);
    nanoseconds += 40 * std::ssize(times);
  }

  bool schedule() override {
    if (std::exchange(timed_version_, version()) != version()) generate<false>(lists[0], times_);
    return true;
  }

  std::array<std::vector<std::vector<Arc>>, 2> arcs_;  // into each moment, and out of it
  std::vector<std::pair<size_t, size_t>> slots_;       // of each precedence there
  std::vector<Task> tasks_;                            // for each moment
  std::vector<Skyline> skylines_;
  PackedProfile packed_;
  bool is_packed_, has_new_modes_ = false;
  std::vector<std::vector<int32_t>> elements_of_;  // each group
  std::vector<int32_t> fixed_, committed_modes_, path_, near_;
  Lists::List sorted_;
  std::vector<std::pair<Int, int32_t>> keyed_;
  Values mirrored_;
  std::vector<char> is_placed_;
  Int timed_version_ = -1, mode_version_ = 0;
};

}  // namespace

std::unique_ptr<Order> serial_order(const ScheduleModel& model) {
  return std::make_unique<SerialOrder>(model);
}

}  // namespace noodle
