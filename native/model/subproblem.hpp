// What is left of a model when only some decisions may change, as a CP-SAT model. All else is folded to
// constants, so the work is in proportion to the part that the freed decisions reach.
#pragma once

#include "model/encoder.hpp"
#include "model/presolve/implied.hpp"
#include "model/readers.hpp"

namespace noodle {

class Subproblem {
 public:
  // The later decision is at least the earlier plus the lag.
  struct Precedence {
    int32_t earlier, later;
    Int lag;
  };
  struct Request {
    std::span<const int32_t> freed;  // the model's variables from 1 on are these, in order
    bool optimise = false;
    Int at_most = kLargest;  // the objective to minimise
    bool hint = false;       // at the present values
    // Constraints that are violated now may stay so, and their violation is minimised instead.
    bool lenient = false;
    size_t most_bytes = 0;
    std::span<const Branching> branching = {};
    std::span<const Precedence> precedences = {};
  };
  struct Text {
    std::string model;  // empty if it would be too large, or if the objective has no encoding
    bool is_exact;      // no constraint had to be left out
  };

  Subproblem(const Network& network, const Implied& implied);

  // The present configuration, node by node.
  void set(int32_t node, Int value) {
    values_[node] = value;
    if (!readers_.stands_for_many(node)) reach_[node] = exactly(value);
  }
  Text text(const Request& request);

  Int work = 0;

 private:
  void spread(std::span<const int32_t> freed);
  Text encode(const Request& request);

  const Network& network_;
  const Implied& implied_;
  const Readers readers_;
  Values values_;
  std::vector<Range> reach_;
  std::vector<int32_t> reached_, distinct_in_;
  std::vector<char> queued_;
};

}  // namespace noodle
