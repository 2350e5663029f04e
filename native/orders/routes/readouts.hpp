// What an order of routes must write to its decisions, and give to its residual.
#pragma once

#include "orders/routes/route_model.hpp"

namespace noodle {

// Builds the residual too.
void find_readouts(RouteModel& model, const std::vector<char>& is_absorbed, const Summands& objective);

}  // namespace noodle
