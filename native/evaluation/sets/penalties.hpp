// What the constraints on sets mean, with nothing remembered. docs/sets.md gives the definitions.
#pragma once

#include "model/network.hpp"

namespace noodle {

// The penalty of the formula that starts at gate `at`, given that of each literal; or `cap`, if less.
template <class Literal>
Int formula_penalty(const std::vector<Gate>& gates, int32_t at, const Literal& literal, Int cap = kLargest) {
  const Gate gate = gates[at];
  if (gate.is_literal()) return literal(gate);
  if (gate.detail == at + 1) return gate.kind == Gate::Any;
  const auto of = [&](int32_t part, Int limit) {
    return gates[part].is_literal() ? literal(gates[part]) : formula_penalty(gates, part, literal, limit);
  };
  Int result = gate.kind == Gate::Any ? cap : 0;
  if (gate.kind == Gate::Any)
    for (int32_t part = at + 1; part < gate.detail && result > 0; part = gates[part].end(part))
      result = std::min(result, of(part, result));
  else
    for (int32_t part = at + 1; part < gate.detail && result < cap; part = gates[part].end(part))
      result += of(part, cap - result);
  return result;
}

Int set_penalty(const Network& network, const Node& node, const Int* values);
Range set_penalty_bound(const Network& network, const Node& node, const Range* ranges);

}  // namespace noodle
