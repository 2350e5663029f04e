#include "orders/timeline.hpp"

#include "common/partition.hpp"
#include "orders/critical.hpp"
#include "orders/positions/ladder.hpp"
#include "orders/schedules/schedule_model.hpp"

namespace noodle {
namespace {

void add_constraints(const Instance& instance, const Int* values, Timeline& timeline) {
  const Network& network = instance.network;
  for (const Constraint& constraint : network.constraints) {
    const Node& node = network.nodes[constraint.node];
    if (!is_resource(node)) continue;
    const auto items = network.operands_of(node);
    const auto value = [&](size_t at) { return values[items[at].node]; };
    for (size_t at = 0; at + 1 < items.size(); at += 3) {
      if (value(at + 1) <= 0 || value(at + 2) <= 0) continue;
      const auto terms = summands_of(instance, {{items[at].node, 1}}, [](int32_t) { return false; }).terms;
      const bool is_plain = terms.size() == 1 && terms[0].weight == 1 && terms[0].node < network.decisions;
      const int32_t start = is_plain ? terms[0].node : -1;
      timeline.bars.push_back(
          {int32_t(timeline.resources.size()), value(at), value(at) + value(at + 1), value(at + 2), start});
    }
    timeline.resources.push_back(
        {constraint.type, value(items.size() - 1), int32_t(&constraint - network.constraints.data())});
  }
}

// The resources that were gathered from pairs come after those of constraints.
void add_disjunctions(const ScheduleModel& model, const Int* values, Timeline& timeline) {
  const auto first = int32_t(std::ranges::count_if(model.resources, &Resource::is_stated));
  const auto shift = int32_t(timeline.resources.size()) - first;
  timeline.resources.resize(model.resources.size() + shift, {-1, 1});
  for (const Use& use : model.uses) {
    const Group& group = model.modes.groups[use.group];
    const auto is_taken = [&](int32_t variable, Int value) { return values[variable] == value; };
    if (use.resource < first || !std::ranges::equal(group.variables, group.modes[use.mode], is_taken))
      continue;
    const Moment& moment = model.moments[use.moment];
    const Int time = moment.node < 0 ? moment.range.low : values[moment.node];
    timeline.bars.push_back({use.resource + shift, time + use.begin, time + use.end, 1, moment.node});
  }
}

void find_jobs(const ScheduleModel& model, Timeline& timeline) {
  std::vector<char> is_task(model.moments.size());
  for (const Use& use : model.uses) is_task[use.moment] = model.moments[use.moment].node >= 0;
  Partition jobs(model.network.nodes.size());
  for (const Precedence& each : model.precedences)
    if (is_task[each.from] && is_task[each.to])
      jobs.join(model.moments[each.from].node, model.moments[each.to].node);
  for (const Follower& follower : model.followers)
    for (const auto& [leader, offset] : follower.leaders)
      if (is_task[leader]) jobs.join(model.moments[leader].node, follower.node);
  for (Bar& bar : timeline.bars) bar.job = bar.variable < 0 ? -1 : jobs.find(bar.variable);
}

// On resources that no constraint states: for each start, that of the task that ends just then.
std::map<int32_t, int32_t> holders(const Timeline& timeline) {
  std::map<std::pair<int32_t, Int>, int32_t> ending;
  std::map<int32_t, int32_t> found;
  for (const Bar& bar : timeline.bars)
    if (timeline.resources[bar.resource].type < 0) ending[{bar.resource, bar.end}] = bar.variable;
  for (const Bar& bar : timeline.bars)
    if (const auto before = ending.find({bar.resource, bar.begin}); before != ending.end())
      found[bar.variable] = before->second;
  return found;
}

// Each slot of a plain ladder is a machine that every element passes.
void add_ladder(const LadderModel& model, const Int* values, Timeline& timeline) {
  std::vector<Lists::List> lists;
  std::vector<int32_t> ends;
  if (!model.is_plain || !model.layout.read(values, lists, ends)) return;
  const int32_t machines = model.width() - 1, count = model.layout.size;
  Values heads((count + 1) * model.width());
  timeline.resources.assign(machines, {-1, 1});
  for (int32_t at = 0; int32_t element : lists[0]) {
    Int* const row = &heads[(at + 1) * model.width()];
    model.climb(element, row);
    for (int32_t machine = 0; machine < machines; ++machine)
      timeline.bars.push_back({machine, row[machine + 1] - model.lags[2 * (element * machines + machine)],
                               row[machine + 1], 1, model.layout.first + at, element});
    ++at;
  }
  std::vector<Bar>& bars = timeline.bars;
  bars[(count - 1) * machines + model.result - 1].is_critical = true;
  for (auto at = int32_t(bars.size()); at-- > 0;)
    for (int32_t before : {at % machines > 0 ? at - 1 : -1, at - machines})
      if (before >= 0) bars[before].is_critical |= bars[at].is_critical && bars[before].end == bars[at].begin;
}

}  // namespace

Timeline resource_uses(const Instance& instance, const Int* values) {
  Timeline timeline;
  add_constraints(instance, values, timeline);
  if (const ScheduleModel* model = schedule_of(instance)) add_disjunctions(*model, values, timeline);
  return timeline;
}

Timeline timeline_of(const Instance& instance, const Int* values) {
  const Network& network = instance.network;
  Timeline timeline = resource_uses(instance, values);
  for (Bar& bar : timeline.bars) bar.job = bar.variable;
  if (const ScheduleModel* model = schedule_of(instance)) find_jobs(*model, timeline);
  std::vector<char> is_critical;
  instance.found<CriticalNodes>().mark(values, is_critical, holders(timeline));
  for (Bar& bar : timeline.bars) bar.is_critical = bar.variable >= 0 && is_critical[bar.variable];
  for (int32_t array = 0; array < std::ssize(network.arrays) && timeline.bars.empty(); ++array)
    if (const std::optional<Layout> layout = find_layout(instance, array))
      if (const std::unique_ptr<OrderModel> ladder = find_ladder(instance, *layout))
        add_ladder(static_cast<const LadderModel&>(*ladder), values, timeline);
  return timeline;
}

}  // namespace noodle
