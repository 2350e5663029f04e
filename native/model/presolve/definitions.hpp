// The ways to find that a decision follows from others. Each proposes what it finds.
#pragma once

#include "model/presolve/implied.hpp"
#include "model/presolve/rewriter.hpp"

namespace noodle {

// A decision under a kept constraint may be defined only by another kept one, since a start must not lose
// what it satisfies.
struct Protection {
  std::vector<char> is_under_kept;  // for each node that the model has itself
  bool allows(int32_t decision, int32_t by) const { return !is_under_kept[decision] || is_under_kept[by]; }
};

// In each solution the decision has exactly that value: equations, inverses, and columns of tables.
void propose_exact_definitions(Rewriter& rewriter, const Implied& implied, const Protection& protection);

// Constraints that each demand an equation for it under some condition, one of which always holds. That is
// what a compiler makes of if-then-else.
void propose_case_definitions(Rewriter& rewriter, const Protection& protection);

// A decision that only some inequalities keep from going one way, where nothing else minds, goes as far as
// they allow. That keeps every solution a solution, and makes none worse.
void propose_tight_definitions(Rewriter& rewriter, const Protection& protection);

}  // namespace noodle
