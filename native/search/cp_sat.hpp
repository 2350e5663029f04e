// Asks CP-SAT for new values of some decisions, or of all.
#pragma once

#include "model/subproblem.hpp"
#include "search/search_state.hpp"

namespace noodle {

class CpSat {
 public:
  enum class Verdict { Unusable, Unknown, Found, Optimal, Infeasible };

  explicit CpSat(SearchState& search);

  // From the pending configuration; what it finds is added to the pending move. `parameters` are CP-SAT's
  // own. A `tail` above 0 ends it soon after its first solution.
  Verdict solve(Subproblem::Request request, const std::string& parameters, Int effort, double tail = 0);

  bool was_exact = false;  // it was told of every constraint

 private:
  void catch_up();

  SearchState& search_;
  const Instance& original_;
  Evaluator evaluator_;
  Subproblem subproblem_;
};

}  // namespace noodle
