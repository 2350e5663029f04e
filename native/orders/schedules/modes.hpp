// Parts a schedule's decisions into times, and small groups of choices such as a task's machine.
#pragma once

#include "orders/reducer.hpp"

namespace noodle {

// Decisions that change together. Each way to satisfy the constraints among them is a mode.
struct Group {
  std::vector<int32_t> variables;
  std::vector<Values> modes;
  Values costs;  // of each mode, in the objective

  int32_t size() const { return int32_t(modes.size()); }
};

// What a node reads. Group 0 has no decisions and one mode.
struct Scope {
  int32_t a = 0, b = 0;
  bool has_time = false, is_wide = false;  // the latter, if it reads more than two groups

  Scope operator|(Scope other) const;
};

struct Modes {
  explicit Modes(const Network& network);

  // Calls `visit` with each choice of modes, numbered with those of b changing fastest, and assumed.
  template <class Visit>
  void each(Scope scope, Reducer& reducer, Visit visit) const {
    for (int32_t choice = 0; choice < choices(scope); ++choice) {
      // What reads no group is the same in every mode, and may be remembered.
      if (scope.a != 0) reducer.begin();
      const int32_t width = groups[scope.b].size();
      for (const auto& [group, mode] : {std::pair{scope.a, choice / width}, {scope.b, choice % width}})
        for (size_t i = 0; i < groups[group].variables.size(); ++i)
          reducer.assume(groups[group].variables[i], groups[group].modes[mode][i]);
      visit(choice);
    }
  }
  int32_t choices(Scope scope) const { return groups[scope.a].size() * groups[scope.b].size(); }

  std::vector<Group> groups;
  std::vector<char> is_time;     // for each node
  std::vector<Scope> scopes;     // likewise
  std::vector<char> is_settled;  // for each constraint: every mode satisfies it
};

// Its operands are the start, duration and demand of each task, and then a limit.
inline bool is_resource(const Node& node) { return node.op == Op::Cumulative || node.op == Op::Setups; }

}  // namespace noodle
