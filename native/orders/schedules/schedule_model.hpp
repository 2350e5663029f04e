// A model's times as a precedence graph, with the resources that its tasks share.
#pragma once

#include "model/setups.hpp"
#include "orders/order.hpp"
#include "orders/schedules/modes.hpp"

namespace noodle {

// Low enough to lose every max, and safe to add to itself.
constexpr Int kNoLag = -(Int(1) << 56);

// A time: a decision, a fixed one, or a part of the objective. Moment 0 is the origin.
struct Moment {
  int32_t node = -1;
  Range range;
  Int weight = 0;  // in the objective
};

// to >= from + lag, where the modes of two groups choose the lag.
struct Precedence {
  int32_t from, to, group_a, group_b;
  Values lags;
};

// In one mode of a group, a task holds a resource from moment + begin until moment + end.
struct Use {
  int32_t group, mode, resource, moment;
  Int begin, end, demand = 1;
  int32_t kind = 0;  // for set-up times
};

struct Resource {
  Int limit = 1;
  SetupTimes setups;
  bool is_stated = false;  // by a global constraint, and not by pairs
};

// A time that only copies another, as the start of an alternative does that of its task.
struct Follower {
  int32_t node, group;
  std::vector<std::pair<int32_t, Int>> leaders;  // by mode: a moment and an offset
};

struct ScheduleModel : OrderModel {
  explicit ScheduleModel(const Instance& of) : network(of.network), modes(network) {}
  std::unique_ptr<Order> make() const override;

  const Network& network;
  Modes modes;
  std::vector<Moment> moments{{-1, {0, 0}}};
  std::vector<Precedence> precedences;
  std::vector<Precedence> deadlines;  // these lead to the origin
  std::vector<int32_t> order, sinks;  // the moments with their predecessors first; those with a weight
  std::vector<Follower> followers;
  std::vector<Resource> resources;
  std::vector<Use> uses;
  Int constant = 0;  // of the objective

  // With unary resources each is a list, and an element is one task's use of one. Otherwise one list holds
  // the moments that use any, by priority.
  bool is_serial = false;
  struct Element {
    int32_t moment;
    std::vector<Use> uses;
    bool is_movable = false;  // its list chooses its group's mode
    int32_t idle_mode = -1;   // one in which it uses nothing
  };
  std::vector<Element> members;

  std::vector<int32_t> read_moments, read_groups, read_followers;  // by the residual
};

// Null if the model has none.
std::unique_ptr<OrderModel> find_schedule(const Instance& instance);
// The same, found only once.
const ScheduleModel* schedule_of(const Instance& instance);

}  // namespace noodle
