// A configuration in time, as a Gantt chart shows it.
#pragma once

#include "model/instance.hpp"

namespace noodle {

// One task's use of one resource.
struct Bar {
  int32_t resource;
  Int begin, end, demand;
  int32_t variable;  // that starts or places it, or -1
  int32_t job;       // equal for tasks that precedences link
  bool is_critical;
};

struct Timeline {
  struct Row {
    int type;  // of its constraint, or -1
    Int limit;
    int32_t constraint = -1;
  };
  std::vector<Row> resources;
  std::vector<Bar> bars;
};

// Without jobs, or what is critical.
Timeline resource_uses(const Instance& instance, const Int* values);
// Empty if the model has no resources.
Timeline timeline_of(const Instance& instance, const Int* values);

}  // namespace noodle
