// What the machine does with relaxed variables and elements, and with the orders that atoms name.
#include "operators/machine.hpp"

namespace noodle {

Order* Machine::loaded(const OrderModel& model) {
  Loaded& own = orders_[&model];
  if (!own.order) own.order = model.make();
  if (std::exchange(own.version, state.version()) != state.version()) {
    own.is_valid = own.order->load(values_);
    own.order->commit();
    steps += 10 * model.elements();
  }
  return own.is_valid ? own.order.get() : nullptr;
}

bool Machine::edited(Order& order) {
  if (is_live(order)) return true;
  orders_[&order.model].version = UINT64_MAX;
  steps += 10 * order.model.elements();
  return order.write_edited(state);
}

void Machine::relax_one(int32_t number) {
  if (size_t(number) >= is_relaxed_.size()) is_relaxed_.resize(2 * number + 1);
  if (!std::exchange(is_relaxed_[number], 1)) relaxed_.push_back(number);
}

void Machine::relax(int32_t variable) {
  const Network& network = state.network;
  const Int width = network.is_cell(variable) ? network.set_of(variable).universe.size() : 1;
  for (int32_t v = variable; v < variable + width; ++v) relax_one(v);
}

void Machine::unrelax(size_t down_to) {
  for (; relaxed_.size() > down_to; relaxed_.pop_back()) is_relaxed_[relaxed_.back()] = 0;
}

// For each relaxed element in turn, the most places that it may have.
Values Machine::element_places() {
  Values counts;
  if (!program_->relaxed_order) return counts;
  const OrderModel& model = *program_->relaxed_order;
  const Int elements =
      std::ranges::count_if(relaxed_, [&](int32_t number) { return number >= state.network.decisions; });
  const Int others = std::ranges::count(model.is_element, 1) - elements;
  for (Int i = 0; i < elements; ++i) counts.push_back(others + i + model.lists + model.leaves_out);
  return counts;
}

// The gaps are counted list by list, and being in none comes last.
bool Machine::refill_elements(const Values& places) {
  if (places.empty()) return true;
  Order* const own = order(*program_->relaxed_order);
  if (!own) return false;
  std::vector<int32_t> elements;
  for (int32_t number : relaxed_)
    if (number >= state.network.decisions)
      own->lists.erase(elements.emplace_back(number - state.network.decisions));
  bool fits = true;
  for (size_t i = 0; i < elements.size() && fits; ++i) {
    int32_t list = 0;
    Int position = places[i];
    for (; list < own->lists.count() && position > own->lists.size(list); ++list)
      position -= own->lists.size(list) + 1;
    const bool is_out = list == own->lists.count();
    fits = own->admits(is_out ? kOut : list, elements[i]) && (!is_out || position == 0);
    if (fits && !is_out) own->lists.insert(elements[i], {list, int32_t(position)});
  }
  if (!fits) own->undo();
  return fits && edited(*own);
}

// No listing gets as far as the cap.
Int Machine::count_refills() {
  Wide count = 1;
  for (int32_t v : relaxed_)
    if (v < state.network.decisions) count = std::min<Wide>(count * state.network.domain_size(v), kLargest);
  for (Int places : element_places()) count = std::min<Wide>(count * places, kLargest);
  return Int(count);
}

// The last element changes fastest, and after the elements the last variable.
bool Machine::refill(Int number) {
  steps += std::ssize(relaxed_);
  Values places = element_places();
  for (auto place = places.rbegin(); place != places.rend(); ++place) {
    const Int count = std::exchange(*place, number % *place);
    number /= count;
  }
  for (auto v = relaxed_.rbegin(); v != relaxed_.rend(); ++v) {
    if (*v >= state.network.decisions) continue;
    const Int size = state.network.domain_size(*v);
    state.write(*v, state.network.nth_value(*v, number % size));
    number /= size;
  }
  return refill_elements(places);
}

}  // namespace noodle
