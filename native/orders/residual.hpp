// What is left of a model when an order prices all that it can by itself. It is evaluated incrementally, so a
// constraint with no summary costs only its own nodes.
#pragma once

#include "evaluation/evaluator.hpp"

namespace noodle {

// Smaller is better. The violation is positive exactly where the model's is, but need not equal it.
struct Price {
  Int violation = 0, objective = 0;
  auto operator<=>(const Price&) const = default;
  Price operator+(Price other) const { return {violation + other.violation, objective + other.objective}; }
  Price operator-(Price other) const { return {violation - other.violation, objective - other.objective}; }
};
constexpr Price kImpossible{kLargest, 0};

// A constant and weighted nodes, none of which is a plain sum.
struct Summands {
  Int constant = 0;
  std::vector<Operand> terms;
};
// `keeps` says which sums to leave whole. Caps that presolve put on a dependent are seen through.
Summands summands_of(const Instance& instance, std::vector<Operand> roots,
                     const std::function<bool(int32_t)>& keeps);

class ResidualModel {
 public:
  // `given` are nodes that the order will supply, as it does its decisions.
  ResidualModel(const Network& network, const std::vector<char>& is_absorbed, const Summands& objective,
                const std::vector<int32_t>& given);

  bool reads(int32_t node) const {
    return node < instance.network.variables ? instance.network.is_read[node]
                                             : !instance.network.readers_of(node).empty();
  }
  bool has_objective() const { return !instance.network.bounds[instance.network.objective].fixed(); }
  bool is_empty() const { return !has_objective() && instance.network.constraints.empty(); }

  const Instance instance;
};

class Residual {
 public:
  explicit Residual(const ResidualModel& model)
      : network_(model.instance.network), evaluator_(model.instance), slots_(network_.nodes.size(), -1) {}

  void reset(const Int* decisions);
  void set(int32_t node, Int value) {
    value = network_.bounds[node].nearest(value);
    if (slots_[node] >= 0)
      changes_[slots_[node]].after = value;
    else if (value != evaluator_.values()[node])
      slots_[node] = int32_t(changes_.size()), changes_.push_back({node, 0, value});
  }
  // With what was set since the last call, which lasts only if `keep`.
  Price price(bool keep);
  Int take_work() { return std::exchange(evaluator_.work, 0); }

 private:
  const Network& network_;
  Evaluator evaluator_;
  std::vector<Change> changes_;
  std::vector<int32_t> slots_;
};

}  // namespace noodle
