// The repairers of integers.
#pragma once

#include "search/repairer.hpp"
#include "search/search_state.hpp"

namespace noodle {

// The best that CP-SAT finds in a little time, with all else fixed.
std::unique_ptr<Repairer> solver_repairer(SearchState& search);
// Random values, and then each variable in turn takes its best.
std::unique_ptr<Repairer> greedy_repairer(SearchState& search);

}  // namespace noodle
