// Range checks, for the nodes that intervals cannot prove safe.
#include <map>

#include "common/random.hpp"
#include "model/analysis.hpp"
#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr int kRandomTries = 6;

// The greatest power of two that keeps the node in range, if no input passes it; or else 0.
Int widest_safe_limit(Network& network, const Node& node, const std::map<int32_t, Range>& inputs) {
  Int limit = kLargest;
  do {
    limit /= 2;
    for (const auto& [input, range] : inputs) network.bounds[input] = capped(range, limit);
  } while (limit > 0 && bound(network, node, network.bounds.data()).magnitude() > kLargest);
  for (const auto& [input, range] : inputs) network.bounds[input] = range;
  return limit;
}

}  // namespace

void refuse_overflow(int line) {
  throw ModelError(
      "this expression can overflow 64-bit arithmetic (its limit is 2^61); "
      "scale the data down or narrow the domains",
      line);
}

Range check_inputs(Network& network, int32_t id, std::vector<Origin>& origins) {
  Node node = network.nodes[id];
  const Origin origin = origins[id];
  std::map<int32_t, Range> inputs;
  network.each_input(node, [&](int32_t input) {
    if (!network.bounds[input].fixed()) inputs[input] = network.bounds[input];
  });
  const Int limit = widest_safe_limit(network, node, inputs);
  if (limit == 0) refuse_overflow(origin.line);
  const int32_t detail = network.add_detail(RangeLimit{limit, origin.line});
  std::map<int32_t, int32_t> checks;
  for (const auto& [input, range] : inputs) {
    if (range.magnitude() <= limit) continue;
    checks[input] = int32_t(network.nodes.size());
    network.nodes.push_back({.op = Op::RangeCheck, .a = input, .detail = detail});
    network.bounds.push_back(capped(range, limit));
    origins.push_back(origin);
  }
  const auto reroute = [&](int32_t& input) {
    if (const auto check = checks.find(input); check != checks.end()) input = check->second;
  };
  reroute(node.a), reroute(node.b), reroute(node.c);
  for (int32_t i = 0; i < node.count; ++i) reroute(network.operands[node.first + i].node);
  network.has_range_checks = true;
  return bound(network, network.nodes[id] = node, network.bounds.data());
}

void try_range_checks(const Network& network) {
  if (!network.lists.empty()) return;  // their cells cannot be drawn one by one
  Values values(network.nodes.size());
  const auto evaluate = [&](auto choose) {
    for (int32_t id : network.order)
      if (!network.is_inner(id))
        values[id] = id < network.decisions ? choose(network.bounds[id])
                                            : compute(network, network.nodes[id], values.data());
  };
  evaluate([](Range domain) { return domain.low; });
  evaluate([](Range domain) { return domain.high; });
  Random random(0);
  for (int i = 0; i < kRandomTries; ++i)
    evaluate([&](Range domain) { return domain.low + Int(random.below(domain.size())); });
}

}  // namespace noodle
