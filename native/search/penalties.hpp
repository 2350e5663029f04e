// What violations cost beside the objective, for a search that passes through them on its way.
//
// Each type has a weight that follows how often the type is violated. A constraint that stays violated
// gets a factor on top, which fades once it holds.
#pragma once

#include <cmath>

#include "search/search_state.hpp"

namespace noodle {

class Penalties {
 public:
  explicit Penalties(SearchState& search)
      : search_(search),
        network_(search.network),
        weights_(network_.types.size(), search.typical_change()),
        counts_(weights_.size()),
        factors_(network_.constraints.size(), 1) {}

  // Of the pending move.
  double rise() const {
    const Evaluator& evaluator = search_.state.evaluate();
    double total = 0;
    evaluator.each_change([&](int32_t node, Int before) {
      if (const int32_t c = network_.constraint_at[node]; c >= 0)
        total += weights_[network_.constraints[c].type] * factors_[c] *
                 (std::sqrt(double(evaluator.values()[node])) - std::sqrt(double(before)));
    });
    return total;
  }

  // Steers towards `wanted` violated constraints for each type.
  void adapt(double wanted, double least) {
    search_.state.undo();
    const auto& violated = search_.state.evaluate().violated();
    std::ranges::fill(counts_, 0);
    search_.charge(2 * std::ssize(violated) + 5 * std::ssize(raised_));
    for (int32_t c : violated) {
      ++counts_[network_.constraints[c].type];
      if (factors_[c] == 1) raised_.push_back(c);
      factors_[c] = std::min(factors_[c] * (1 + kRaise), 1e3);
    }
    std::erase_if(raised_,
                  [&](int32_t c) { return (factors_[c] = std::max(1.0, factors_[c] * (1 - kFade))) == 1; });
    for (size_t type = 0; type < weights_.size(); ++type)
      weights_[type] =
          std::clamp(weights_[type] *
                         std::exp(kPace * (std::min(counts_[type], 2 * wanted + 1) - wanted) / (1 + wanted)),
                     least, 1e6 * search_.typical_change());
  }

 private:
  static constexpr double kRaise = 0.006, kFade = 0.002, kPace = 0.006;

  SearchState& search_;
  const Network& network_;
  std::vector<double> weights_, counts_;  // of each type
  std::vector<double> factors_;           // of each constraint
  std::vector<int32_t> raised_;
};

}  // namespace noodle
