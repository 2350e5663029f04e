// Which of the variables that a violation depends on are worth naming to the user.
#pragma once

#include "evaluation/evaluator.hpp"

namespace noodle {

// Keeps those that could lessen it alone, such as the items that are in a full bin. If there are none, or the
// evaluator has done too much work already, all stay.
inline void keep_culprits(const Network& network, Evaluator& evaluator, int32_t constraint,
                          std::vector<int32_t>& blamed) {
  constexpr Int kMostWork = 3'000'000, kFewValues = 64;
  const int32_t node = network.constraints[constraint].node;
  const Int violation = evaluator.values()[node];
  std::vector<int32_t> culprits;
  for (int32_t variable : blamed) {
    if (evaluator.work > kMostWork) return;
    const Range domain = network.bounds[variable];
    const Int now = evaluator.values()[variable];
    const auto lessens = [&](Int value) {
      if (value == now || !domain.holds(value)) return false;
      const Change change{variable, now, value};
      evaluator.probe({&change, 1});
      const bool is_less = evaluator.values()[node] < violation;
      return evaluator.rollback(), is_less;
    };
    bool helps = lessens(now - 1) || lessens(now + 1) || lessens(domain.low) || lessens(domain.high);
    for (Int value = domain.low; !helps && domain.size() <= kFewValues && value <= domain.high; ++value)
      helps = lessens(value);
    if (helps) culprits.push_back(variable);
  }
  if (!culprits.empty()) blamed = std::move(culprits);
}

}  // namespace noodle
