// cumulative: the use above the limit, summed over time. disjunctive is the case of one unit.
// The operands are the start, duration and demand of each task, and then the limit.
#include "evaluation/invariants/mirrored.hpp"

namespace noodle {
namespace {

// When the use changes, and by how much.
using Events = std::vector<std::pair<Int, Int>>;

// Visits each stretch between events, with the use during it.
template <class Visit>
void sweep(Events& events, Visit visit) {
  std::ranges::sort(events);
  Int use = 0;
  for (size_t i = 0; i + 1 < events.size(); ++i)
    if (use += events[i].second; events[i + 1].first > events[i].first)
      visit(Range{events[i].first, events[i + 1].first - 1}, use);
}

// Those of all the tasks but one, within a window.
Events& events_of(const Values& tasks, size_t left_out = SIZE_MAX,
                  Range window = {INT64_MIN, INT64_MAX - 1}) {
  thread_local Events events;
  events.clear();
  for (size_t at = 0; at + 1 < tasks.size(); at += 3) {
    const Int start = std::max(tasks[at], window.low),
              end = std::min(tasks[at] + tasks[at + 1], window.high + 1);
    if (start < end && tasks[at + 2] > 0 && at != left_out)
      events.emplace_back(start, tasks[at + 2]), events.emplace_back(end, -tasks[at + 2]);
  }
  return events;
}

Int limit_of(const Values& tasks) { return std::max<Int>(0, tasks.back()); }

Int overload(const Values& tasks) {
  Int total = 0;
  sweep(events_of(tasks),
        [&](Range time, Int use) { total += time.size() * std::max<Int>(0, use - limit_of(tasks)); });
  return total;
}

// What one task adds to the overload of the others.
Int share(const Values& tasks, size_t at) {
  const Int start = tasks[at], end = start + tasks[at + 1], demand = tasks[at + 2];
  if (end <= start || demand <= 0) return 0;
  Events& events = events_of(tasks, at, {start, end - 1});
  events.emplace_back(start, 0), events.emplace_back(end, 0);
  Int total = 0;
  sweep(events, [&](Range time, Int use) {
    total += time.size() * std::clamp<Int>(use + demand - limit_of(tasks), 0, demand);
  });
  return total;
}

// The stretches in which a task does not fit beside the others.
std::vector<Range> blocked(const Values& tasks, size_t at, Int demand) {
  std::vector<Range> found;
  sweep(events_of(tasks, at), [&](Range time, Int use) {
    if (use + demand > limit_of(tasks)) found.push_back(time);
  });
  return found;
}

Int earliest_fit(const std::vector<Range>& blocks, Int from, Int duration) {
  for (Range block : blocks)
    if (block.high >= from && block.low < from + duration) from = block.high + 1;
  return from;
}

Int latest_fit(const std::vector<Range>& blocks, Int from, Int duration) {
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block)
    if (block->high >= from && block->low < from + duration) from = block->low - duration;
  return from;
}

struct Cumulative final : Mirrored {
  using Mirrored::Mirrored;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return overload(gathered(network, node, values));
  }

  // The part of each task that runs wherever it starts, and the highest limit.
  static Values compulsory(const Network& network, const Node& node, const Range* ranges) {
    const auto items = network.operands_of(node);
    Values tasks;
    for (size_t at = 0; at + 1 < items.size(); at += 3) {
      const Range start = ranges[items[at].node];
      tasks.insert(tasks.end(), {start.high, ranges[items[at + 1].node].low - (start.size() - 1),
                                 ranges[items[at + 2].node].low});
    }
    tasks.push_back(ranges[items.back().node].high);
    return tasks;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const auto items = network.operands_of(node);
    Wide energy = 0, demand = 0;
    for (size_t at = 0; at + 1 < items.size() && energy <= kLargest; at += 3) {
      const Int most = std::max<Int>(0, ranges[items[at + 2].node].high);
      energy += Wide(std::max<Int>(0, ranges[items[at + 1].node].high)) * most, demand += most;
    }
    if (std::max(energy, demand) > kLargest) return kOverflow;
    if (demand <= ranges[items.back().node].low) return {0, 0};
    const Int least = overload(compulsory(network, node, ranges));
    const bool is_fixed = std::ranges::all_of(items, [&](Operand item) { return ranges[item.node].fixed(); });
    return {least, is_fixed ? least : Int(energy)};
  }

  static Slope slope(const Network&, const Node& node, int32_t place) {
    return place == node.count + 2 ? Falls : place % 3 == 0 ? Either : Rises;
  }

  // By the timetable of compulsory parts.
  static void narrow(Propagator& p, const Node& node, Range) {
    const auto items = p.network.operands_of(node);
    const Values tasks = compulsory(p.network, node, p.ranges().data());
    std::vector<std::pair<Range, Int>> profile;
    sweep(events_of(tasks), [&](Range time, Int use) {
      if (use > 0) profile.emplace_back(time, use), p.restrict(items.back().node, at_least(use));
    });
    std::vector<Range> blocks;
    for (size_t at = 0; at + 1 < items.size(); at += 3) {
      const Range start = p[items[at].node], own{tasks[at], tasks[at] + tasks[at + 1] - 1};
      const Int duration = p[items[at + 1].node].low, demand = tasks[at + 2];
      if (duration > 0) p.restrict(items[at + 2].node, at_most(limit_of(tasks)));
      if (start.fixed() || duration <= 0 || demand <= 0) continue;
      blocks.clear();
      p.work += std::ssize(profile) / 2;
      for (const auto& [time, use] : profile)
        if (use + demand > limit_of(tasks) && !own.holds(time.low)) blocks.push_back(time);
      p.restrict(items[at].node,
                 {earliest_fit(blocks, start.low, duration), latest_fit(blocks, start.high, duration)});
    }
  }

  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto items = e.network.operands_of(node);
    const Range limit = e.range(items.back().node);
    bool is_unit = limit == exactly(1);
    Values intervals;
    std::string demands;
    for (size_t at = 0; at + 1 < items.size(); at += 3) {
      const Range demand = e.range(items[at + 2].node);
      const Literal takes_time = e.lies_in(e.value(items[at + 1].node), at_least(1));
      const Literal needs = e.lies_in(e.value(items[at + 2].node), at_least(1));
      if (takes_time == ~Encoder::kTrue || needs == ~Encoder::kTrue) continue;
      is_unit &= demand.high <= 1;
      const Literal present = takes_time == Encoder::kTrue
                                  ? needs
                                  : e.lies_in(e.number(takes_time) + e.number(needs), exactly(2));
      intervals.push_back(e.interval(items[at].node, items[at + 1].node, present));
      const Affine own = e.simple(items[at + 2].node);
      demands += e.field("demands", demand.high == 1        ? Affine{1}
                                    : e.range(own).low >= 0 ? own
                                                            : e.greatest({{}, own}, {0, demand.high}));
    }
    if (is_unit) return e.post("no_overlap", e.field("intervals", intervals)), true;
    Affine capacity = e.simple(items.back().node);
    if (limit.low < 0) capacity = e.greatest({{}, capacity}, {0, std::max<Int>(0, limit.high)});
    return e.post("cumulative", e.field("capacity", capacity) + e.field("intervals", intervals) + demands),
           true;
  }

  Int delta(const Edge& edge, Int, Int after, Int& work) override {
    const Values& tasks = copy(network_.nodes[edge.node]);
    const bool is_limit = edge.weight == std::ssize(tasks);
    const size_t at = (edge.weight - 1) / 3 * 3;
    work += std::ssize(tasks) / (is_limit ? 1 : 8) + 8;
    const Int before = is_limit ? overload(tasks) : share(tasks, at);
    update(edge, after);
    return (is_limit ? overload(tasks) : share(tasks, at)) - before;
  }

  void blame(const Node& node, std::vector<int32_t>& inputs) const override {
    const auto items = network_.operands_of(node);
    for (size_t at = 0; at + 1 < items.size(); at += 3)
      if (share(copy(node), at) > 0)
        inputs.insert(inputs.end(), {items[at].node, items[at + 1].node, items[at + 2].node});
    inputs.push_back(items.back().node);
  }

  // A task that overloads goes to a place where it fits, or gives up its time or its demand; or the limit
  // rises.
  bool aim(const Node& node, Int, Range, Aimer& aimer) const override {
    const auto items = network_.operands_of(node);
    const Values& tasks = copy(node);
    Int peak = 0, moment = 0, seen = 0;
    aimer.work += node.count;
    sweep(events_of(tasks), [&](Range time, Int use) {
      peak = std::max(peak, use);
      if (use > limit_of(tasks) && aimer.random.below(++seen) == 0) moment = time.low;
    });
    if (aimer.random.below(4) == 0 && aimer.want(items.back().node, at_least(peak))) return true;
    std::vector<size_t> running;
    for (size_t at = 0; at + 1 < items.size(); at += 3)
      if (tasks[at] <= moment && moment < tasks[at] + tasks[at + 1] && tasks[at + 2] > 0)
        running.push_back(at);
    aimer.random.shuffle(running);
    for (size_t at : std::span(running).first(std::min<size_t>(running.size(), 4))) {
      const auto shrink = [&] {
        return aimer.either([&] { return aimer.want(items[at + 1].node, at_most(moment - tasks[at])); },
                            [&] { return aimer.want(items[at + 2].node, at_most(tasks[at + 2] - 1)); });
      };
      if (aimer.either([&] { return aim_start(items[at].node, tasks, at, moment, aimer); }, shrink))
        return true;
    }
    return aimer.want(items.back().node, at_least(peak));
  }

  bool aim_start(int32_t start, const Values& tasks, size_t at, Int moment, Aimer& aimer) const {
    if (!aimer.may_move(start)) return false;
    aimer.work += std::ssize(tasks);
    const std::vector<Range> blocks = blocked(tasks, at, tasks[at + 2]);
    const Range range = network_.bounds[start];
    const Int duration = tasks[at + 1];
    const auto to = [&](Int time) { return range.holds(time) && aimer.want(start, exactly(time)); };
    const uint64_t draw = aimer.random.below(4);
    if (draw == 0 && to(earliest_fit(blocks, range.low, duration))) return true;
    if (draw < 3 && aimer.either([&] { return to(earliest_fit(blocks, tasks[at], duration)); },
                                 [&] { return to(latest_fit(blocks, tasks[at], duration)); }))
      return true;
    // Where it fits nowhere, it still leaves this overload, and what it then pushes must move in turn.
    Range jam{INT64_MIN / 2, kLargest};
    for (size_t other = 0; other + 1 < tasks.size(); other += 3)
      if (other != at && tasks[other + 2] > 0 && tasks[other] <= moment &&
          moment < tasks[other] + tasks[other + 1])
        jam = overlap(jam, {tasks[other], tasks[other] + tasks[other + 1] - 1});
    return aimer.either([&] { return to(jam.high + 1); }, [&] { return to(jam.low - duration); });
  }
};

const Op op = define_invariant<Cumulative>("cumulative", Op::Cumulative);

void post_cumulative(Grounder& grounder, const Term& term) {
  post_mirrored(grounder, "cumulative", {.op = op},
                {grounder.list(term[0]), grounder.list(term[1]), grounder.list(term[2])},
                {grounder.expression(term[3])});
}

void post_disjunctive(Grounder& grounder, const Term& term) {
  const std::vector<Ground> starts = grounder.list(term[0]);
  std::vector<Ground> present =
      term.items.size() > 2 ? grounder.list(term[2]) : std::vector(starts.size(), Ground{1});
  for (Ground& each : present) each = grounder.truth(each);
  post_mirrored(grounder, "disjunctive", {.op = op}, {starts, grounder.list(term[1]), present}, {{1}});
}

const bool defined =
    define_constraint("cumulative", post_cumulative) && define_constraint("disjunctive", post_disjunctive);

}  // namespace
}  // namespace noodle
