// What Python asks of a search, and what it gets back.
#pragma once

#include "lists/tour_problem.hpp"
#include "model/encoder.hpp"
#include "operators/lifting/pattern.hpp"
#include "operators/operator.hpp"
#include "search/budget.hpp"
#include "search/ledger.hpp"

namespace noodle {

enum class Role : uint8_t { Kept, Penalised, Ignored };

// A strategy over a neighbourhood. Both are named as their files define them.
struct Member {
  std::string component;  // the name that its credit goes under
  std::string strategy, neighbourhood;
  std::vector<std::pair<std::string, Operator>> operators;
  std::vector<std::pair<std::string, tours::Pattern>> patterns;  // of lifted operators
  double share = 1, seeking_share = 1;  // of the budget, with a solution and before the first
  std::map<std::string, double> options;
  std::vector<double> weights;  // of the operators: each gets that many times its usual effort

  double option(const std::string& name, double otherwise = 0) const {
    const auto found = options.find(name);
    return found == options.end() ? otherwise : found->second;
  }
};

// The successors that lifted operators work on, and the part of the model that their list prices.
struct PricedCircuit {
  const tours::TourProblem* problem;
  int32_t first;       // variable
  Int low;             // stop
  Int scale;           // what a unit of length adds to the objective
  int load_type = -1;  // the constraint type that the excess load is the violation of
  bool exact = true;   // nothing else in the model reads the successors
};

// CP-SAT, which Python runs. The model and the parameters are in protobuf's text form.
struct SolverAnswer {
  enum Status { Unknown, Invalid, Feasible, Infeasible, Optimal };
  int status;
  Values values;  // of as many of the first variables as were asked for
  double deterministic_time;
};
// The last argument: how many times as long as its first solution took it may go on; 0 sets no such limit.
using Solver =
    std::function<std::tuple<int, Values, double>(const std::string&, const std::string&, Int, double)>;

struct Task {
  std::vector<Member> members;
  std::vector<Role> roles;  // for each constraint type
  Values start;
  uint64_t seed = 0;
  Budget::Limits limits;
  bool optimise = true;       // otherwise the objective plays no part
  bool check = false;         // evaluate afresh after each move
  std::optional<Int> target;  // an objective that is good enough
  std::optional<PricedCircuit> circuit;
  Solver solver;
  std::vector<Branching> branching;
  std::function<void(const Values&)> found;  // told of the best feasible configuration, now and then
  bool keeps_milestones = false;
};

struct SearchResult {
  Values values;
  Int violation = 0, moves = 0, effort = 0, effort_at_best = 0;
  double freed = 0;                           // how many variables a large move freed, on average
  bool ruled_out = false;                     // no configuration is feasible
  bool optimal = false;                       // no solution is better
  std::vector<std::pair<double, Int>> trace;  // seconds and objective, as feasible configurations improved
  std::vector<Int> trace_efforts;             // the effort at each of those
  // The best configuration as it stood after ever longer spans, with the effort and the seconds until then.
  std::vector<std::tuple<Int, double, Values>> milestones;
  std::vector<Ledger::Account> accounts;
  // With `check`: the tour before and after each of the first moves that compound ones were made of.
  std::vector<std::pair<tours::Successors, tours::Successors>> audited_moves;
};

}  // namespace noodle
