// What the two kinds of schedule share: modes, the times that an order gives, and what those cost.
#pragma once

#include "orders/schedules/schedule_model.hpp"

namespace noodle {

class ScheduleOrder : public Order {
 public:
  explicit ScheduleOrder(const ScheduleModel& of);

  bool load(const Int* values) override;
  bool blend(const HeldOrder& first, const HeldOrder& second, Random& random) override;
  double distance(const HeldOrder& one, const HeldOrder& other) const override;
  int32_t variable_of(int32_t element, const Int*) const override {
    return schedule_.moments[moment_of(element)].node;
  }
  bool write_edited(State& state) override;
  void write(State& state) override;
  Price price() override;

 protected:
  // Makes the lists those that sort the elements by these keys, which are for each moment.
  virtual void arrange(const std::vector<std::pair<Int, int32_t>>& keys) = 0;
  // Brings `times_` up to the pending order. False if it has a cycle.
  virtual bool schedule() = 0;
  virtual void mode_changed(int32_t group) = 0;

  int32_t moment_of(int32_t element) const { return schedule_.members[element].moment; }
  Int lag_of(const Precedence& each) const {
    return each
        .lags[modes_[each.group_a] * schedule_.modes.groups[each.group_b].size() + modes_[each.group_b]];
  }
  // Where a start's domain has holes, as under a calendar, it waits for the next member.
  bool has_calendars() const;
  Int first_allowed(int32_t moment, Int time) const {
    const int32_t node = schedule_.moments[moment].node;
    const Members* members = node < 0 ? nullptr : network_.members(node);
    return members && network_.bounds[node].holds(time) ? members->from(time) : time;
  }
  void set_mode(int32_t group, int32_t mode);
  // For each moment, the longest path from it along the precedences alone.
  Values static_tails() const;

  const ScheduleModel& schedule_;
  std::vector<int32_t> modes_;
  Int cost_of_modes_ = 0;
  bool has_been_late_ = false;  // until then the deadlines are likely just a horizon
  Values times_;
  std::vector<std::vector<int32_t>> precedences_of_;  // for each group, those that read it

 private:
  Int time_of(const Follower& follower) const;
};

std::unique_ptr<Order> graph_order(const ScheduleModel& model);
std::unique_ptr<Order> serial_order(const ScheduleModel& model);

}  // namespace noodle
