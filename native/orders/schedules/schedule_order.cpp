#include "orders/schedules/schedule_order.hpp"

namespace noodle {

std::unique_ptr<Order> ScheduleModel::make() const {
  return is_serial ? serial_order(*this) : graph_order(*this);
}

ScheduleOrder::ScheduleOrder(const ScheduleModel& of)
    : Order(of, of.network),
      schedule_(of),
      modes_(of.modes.groups.size()),
      times_(of.moments.size()),
      precedences_of_(modes_.size()) {
  for (const Group& group : of.modes.groups) cost_of_modes_ += group.costs[0];
  for (int32_t p = 0; p < std::ssize(of.precedences); ++p)
    for (int32_t group : {of.precedences[p].group_a, of.precedences[p].group_b})
      if (group != 0) precedences_of_[group].push_back(p);
}

void ScheduleOrder::set_mode(int32_t group, int32_t mode) {
  if (modes_[group] == mode) return;
  const Values& costs = schedule_.modes.groups[group].costs;
  cost_of_modes_ += costs[mode] - costs[std::exchange(modes_[group], mode)];
  mode_changed(group);
}

bool ScheduleOrder::has_calendars() const {
  return std::ranges::any_of(
      schedule_.moments, [&](const Moment& each) { return each.node >= 0 && network_.members(each.node); });
}

Values ScheduleOrder::static_tails() const {
  std::vector<std::vector<const Precedence*>> leaving(times_.size());
  for (const Precedence& each : schedule_.precedences) leaving[each.from].push_back(&each);
  Values tails(times_.size());
  for (auto m = schedule_.order.rbegin(); m != schedule_.order.rend(); ++m)
    for (const Precedence* each : leaving[*m])
      tails[*m] = std::max(tails[*m], lag_of(*each) + tails[each->to]);
  return tails;
}

// Times that break a precedence are first pushed later, so the order never has a cycle.
bool ScheduleOrder::load(const Int* values) {
  for (int32_t g = 1; g < std::ssize(modes_); ++g) {
    const Group& group = schedule_.modes.groups[g];
    const auto agreement = [&](const Values& mode) {
      Int count = 0;
      for (size_t i = 0; i < mode.size(); ++i) count += mode[i] == values[group.variables[i]];
      return count;
    };
    set_mode(g, int32_t(std::ranges::max_element(group.modes, {}, agreement) - group.modes.begin()));
  }
  std::vector<std::pair<Int, int32_t>> keys(times_.size());
  for (int32_t rank = 0; int32_t m : schedule_.order)
    keys[m] = {
        schedule_.moments[m].node < 0 ? schedule_.moments[m].range.low : values[schedule_.moments[m].node],
        rank++};
  std::vector<const Precedence*> sorted;
  for (const Precedence& each : schedule_.precedences) sorted.push_back(&each);
  std::ranges::stable_sort(sorted, {}, [&](const Precedence* each) { return keys[each->from].second; });
  for (const Precedence* each : sorted)
    keys[each->to].first =
        std::max(keys[each->to].first, keys[each->from].first + std::max<Int>(0, lag_of(*each)));
  arrange(keys);
  nanoseconds += 150 * std::ssize(keys);
  return true;
}

bool ScheduleOrder::blend(const HeldOrder& first, const HeldOrder& second, Random& random) {
  const Values &one = first.values, &other = second.values;
  Values mixed = one;
  const double share = 0.35 + 0.3 * random.unit();
  for (const Moment& moment : schedule_.moments)
    if (moment.node >= 0) mixed[moment.node] += Int(share * double(other[moment.node] - one[moment.node]));
  for (const Group& group : schedule_.modes.groups)
    if (random.unit() < share)
      for (int32_t v : group.variables) mixed[v] = other[v];
  return load(mixed.data());
}

double ScheduleOrder::distance(const HeldOrder& one, const HeldOrder& other) const {
  double total = 0;
  for (size_t v = 0; v < one.values.size(); ++v) total += std::abs(double(one.values[v] - other.values[v]));
  return total;
}

Int ScheduleOrder::time_of(const Follower& follower) const {
  const auto [leader, offset] = follower.leaders[modes_[follower.group]];
  return times_[leader] + offset;
}

void ScheduleOrder::write(State& state) {
  lists.lay_out();
  schedule();
  for (size_t m = 0; m < times_.size(); ++m)
    if (schedule_.moments[m].node >= 0) put(state, schedule_.moments[m].node, times_[m]);
  for (const Follower& follower : schedule_.followers) put(state, follower.node, time_of(follower));
  for (size_t g = 0; g < modes_.size(); ++g)
    for (size_t i = 0; int32_t v : schedule_.modes.groups[g].variables)
      put(state, v, schedule_.modes.groups[g].modes[modes_[g]][i++]);
  nanoseconds += 8 * std::ssize(times_);
}

bool ScheduleOrder::write_edited(State& state) {
  lists.lay_out();
  if (!schedule()) return false;
  for (size_t m = 0; m < times_.size(); ++m)
    if (const int32_t node = schedule_.moments[m].node; node >= 0 && !network_.bounds[node].holds(times_[m]))
      return false;
  return write(state), true;
}

Price ScheduleOrder::price() {
  lists.lay_out();
  if (!schedule()) return kImpossible;
  Price price{0, schedule_.constant + cost_of_modes_};
  for (int32_t sink : schedule_.sinks) price.objective += schedule_.moments[sink].weight * times_[sink];
  for (const Precedence& each : schedule_.deadlines)
    price.violation += std::max<Int>(0, times_[each.from] + lag_of(each));
  has_been_late_ |= price.violation > 0;
  nanoseconds += 20 + 2 * std::ssize(schedule_.deadlines);
  for (int32_t m : schedule_.read_moments) residual_->set(schedule_.moments[m].node, times_[m]);
  for (int32_t f : schedule_.read_followers)
    residual_->set(schedule_.followers[f].node, time_of(schedule_.followers[f]));
  for (int32_t g : schedule_.read_groups)
    for (size_t i = 0; int32_t v : schedule_.modes.groups[g].variables)
      residual_->set(v, schedule_.modes.groups[g].modes[modes_[g]][i++]);
  price = price + residual_->price(true);
  nanoseconds += 10 * residual_->take_work() + 3 * std::ssize(schedule_.read_moments);
  return price;
}

}  // namespace noodle
