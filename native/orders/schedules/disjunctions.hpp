// Gathers constraints of the form "one task before the other, or the reverse" into resources.
#pragma once

#include "orders/schedules/schedule_model.hpp"

namespace noodle {

// In this choice of modes: second >= first + forth, or first >= second + back. Both are nodes.
struct Disjunction {
  int32_t first, second;
  Int forth, back;
  Scope scope;
  int32_t choice, constraint;
};

// Adds resources and uses, whose moments are still nodes. Gives the constraints that it could not place.
std::vector<int32_t> gather_disjunctions(const std::vector<Disjunction>& all, ScheduleModel& model);

}  // namespace noodle
