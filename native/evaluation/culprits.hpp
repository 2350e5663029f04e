// Which of the variables that a violation depends on are worth naming to the user.
#pragma once

#include "evaluation/evaluator.hpp"

namespace noodle {

class Culprits {
 public:
  Culprits(const Network& network, Evaluator& evaluator) : network_(network), evaluator_(evaluator) {
    for (const Node& node : network.nodes)
      if (node.op != Op::Sum) widest_ = std::max<Int>(widest_, node.count);
  }

  // Keeps those that could lessen it alone, such as the items that are in a full bin. If there are none, or
  // that takes too long to find out, all stay.
  void narrow(int32_t constraint, std::vector<int32_t>& blamed) {
    std::vector<int32_t> culprits;
    for (int32_t variable : blamed) {
      if (evaluator_.work > kMostWork) return;
      if (can_lessen(variable, network_.constraints[constraint].node)) culprits.push_back(variable);
    }
    if (!culprits.empty()) blamed = std::move(culprits);
  }

 private:
  static constexpr Int kMostWork = 3'000'000, kFewValues = 64;

  bool can_lessen(int32_t variable, int32_t node) {
    const Range domain = network_.bounds[variable];
    const Int now = evaluator_.values()[variable], violation = evaluator_.values()[node];
    const auto lessens = [&](Int value) {
      if (value == now || !domain.holds(value)) return false;
      const Change change{variable, now, value};
      evaluator_.probe({&change, 1}), evaluator_.work += widest_;
      const bool is_less = evaluator_.values()[node] < violation;
      return evaluator_.rollback(), is_less;
    };
    bool helps = lessens(now - 1) || lessens(now + 1) || lessens(domain.low) || lessens(domain.high);
    for (Int value = domain.low; !helps && domain.size() <= kFewValues && value <= domain.high; ++value)
      helps = lessens(value);
    return helps;
  }

  const Network& network_;
  Evaluator& evaluator_;
  Int widest_ = 0;  // a global constraint counts as one node, but a probe may cost a pass over it
};

}  // namespace noodle
