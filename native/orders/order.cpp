#include "orders/order.hpp"

#include "orders/positions/ladder.hpp"
#include "orders/routes/route_model.hpp"
#include "orders/schedules/schedule_model.hpp"

namespace noodle {
namespace {

// Each is analysed when it is first asked for.
struct Orders {
  explicit Orders(const Instance&) {}
  mutable std::mutex mutex;
  mutable std::map<int32_t, std::unique_ptr<OrderModel>> by_name;
};

std::unique_ptr<OrderModel> analysed(const Instance& instance, int32_t name) {
  if (name < 0) return find_schedule(instance);
  std::optional<Layout> layout = find_layout(instance, name);
  if (!layout) return nullptr;
  if (auto ladder = find_ladder(instance, *layout)) return ladder;
  return find_routes(instance, std::move(*layout));
}

const OrderModel* known(const Instance& instance, int32_t key) {
  const Orders& orders = instance.found<Orders>();
  const std::lock_guard lock(orders.mutex);
  if (!orders.by_name.contains(key)) orders.by_name[key] = analysed(instance, key);
  return orders.by_name[key].get();
}

}  // namespace

// All the resources of a model make one schedule.
const ScheduleModel* schedule_of(const Instance& instance) {
  return static_cast<const ScheduleModel*>(known(instance, -1));
}

const OrderModel* find_order(const Instance& instance, int32_t name) {
  const OrderModel* model = known(instance, std::max(name, -1));
  return name >= 0 || (model && std::ranges::count(model->types, order_of_type(name))) ? model : nullptr;
}

void Order::enter(const Int* values) {
  if (!residual_) residual_.emplace(*model.residual);
  residual_->reset(values);
}

std::vector<int32_t> Order::clear() {
  std::vector<int32_t> all;
  for (int32_t list = 0; list < lists.count(); ++list) lists.assign(list, {});
  for (int32_t element = 0; element < model.elements(); ++element)
    if (model.is_element[element]) all.push_back(element);
  return all;
}

void Order::construct(Random& random) {
  std::vector<int32_t> all = clear();
  refill(all, random);
}

void Order::refill(std::vector<int32_t>& freed, Random& random) {
  for (int32_t element : freed) lists.erase(element);
  random.shuffle(freed);
  for (int32_t element : freed) insert_cheapest(element, random);
}

double Order::distance(const HeldOrder& one, const HeldOrder& other) const {
  std::vector<int32_t> before(model.elements(), -2);
  double apart = 0;
  for (const Lists::List& list : one.lists)
    for (int32_t last = -1; int32_t element : list) before[element] = std::exchange(last, element);
  for (const Lists::List& list : other.lists)
    for (int32_t last = -1; int32_t element : list) apart += before[element] != std::exchange(last, element);
  return apart;
}

void Order::places(int32_t element, std::vector<Place>& found) {
  for (int32_t list = 0; list < lists.count(); ++list)
    for (int32_t at = 0; at <= lists.size(list) && admits(list, element); ++at) found.push_back({list, at});
}

Order::Candidate Order::best_with_residual(std::vector<Candidate>& candidates, size_t few, Int mendable,
                                           const std::function<Price(Place)>& rest) {
  constexpr size_t kMostWhileViolated = 100;
  std::ranges::sort(candidates, {}, [](const Candidate& each) {
    return std::tuple(each.added, each.place.list, each.place.position);
  });
  Candidate best{{}, kImpossible};
  Price least{-mendable, 0};  // that the residual has added; no later candidate is likely to get less
  const auto most = [&] {
    return best.added.violation + mendable > 0 ? std::max(few, kMostWhileViolated) : few;
  };
  for (size_t i = 0; i < candidates.size() && i < most(); ++i) {
    if (candidates[i].added + least >= best.added) break;
    const Price own = rest(candidates[i].place);
    least = {std::min(least.violation, own.violation), std::min(least.objective, own.objective)};
    if (candidates[i].added + own < best.added) best = {candidates[i].place, candidates[i].added + own};
  }
  nanoseconds += 20 * std::ssize(candidates) + 10 * residual_->take_work();
  return best;
}

void Order::put(State& state, int32_t variable, Int value) const {
  if (!network_.is_free(variable)) return;
  value = network_.bounds[variable].nearest(value);
  const Members* members = network_.members(variable);
  state.write(variable, members ? members->from(value) : value);
}

}  // namespace noodle
