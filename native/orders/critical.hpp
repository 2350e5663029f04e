// What the objective depends on just now. From the objective, each max and min leads to the arguments that
// attain it; and a decision leads to whatever holds it up, through an inequality or a resource with no slack.
#pragma once

#include "orders/residual.hpp"

namespace noodle {

class CriticalNodes {
 public:
  explicit CriticalNodes(const Instance& instance);

  // For each node, whether it is critical. Gives how many steps that took. `held_by` names, for a
  // decision, more that hold it up.
  Int mark(const Int* values, std::vector<char>& is_critical,
           const std::map<int32_t, int32_t>& held_by = {}) const;

 private:
  struct Support {
    int32_t constraint;  // its node
    int32_t task;        // of a resource, by its first operand; or else -1
    std::vector<int32_t> others;
  };

  const Network& network_;
  std::vector<std::vector<Support>> supports_;  // for each decision
};

}  // namespace noodle
