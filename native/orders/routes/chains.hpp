// Finds the recurrences along lists, from what the terms of a model say on some arcs.
#pragma once

#include "orders/routes/arc_reader.hpp"

namespace noodle {

// Fills in the model's chains and what they carry. Terms that they cannot say, among the model's and
// `fixed`, which read no arc, are marked so. Gives for each stop whether some chain runs through it.
std::vector<char> find_chains(RouteModel& model, const std::vector<Arc>& samples,
                              std::vector<ArcTerm>& fixed);

}  // namespace noodle
