#include "model/analysis.hpp"
#include "model/instance.hpp"
#include "model/presolve/definitions.hpp"

namespace noodle {
namespace {

Protection protection_of(const Network& network, const std::vector<int>& kept) {
  std::vector<char> under(network.nodes.size());
  for (int type : kept) under[network.types[type].total] = 1;
  for (auto id = network.order.rbegin(); id != network.order.rend(); ++id)
    if (under[*id]) network.each_input(network.nodes[*id], [&](int32_t input) { under[input] = 1; });
  for (const ListArray& own : network.lists)
    std::fill(&under[0] + own.first, &under[0] + own.cell(ListArray::kParts, 0), 1);
  return {std::move(under)};
}

}  // namespace

std::unique_ptr<Instance> presolve(const Instance& instance, const std::vector<int>& kept) {
  const Implied& implied = instance.implied();
  if (implied.refuted || !instance.network.recurrences.empty()) return nullptr;
  const Protection protection = protection_of(instance.network, kept);
  const auto is_narrowed = [&](int32_t v) {
    return !protection.is_under_kept[v] && !instance.network.is_cell(v);
  };
  Network network = instance.network;
  bool changed = false;
  for (int32_t v = 0; v < network.decisions; ++v)
    if (is_narrowed(v)) changed |= std::exchange(network.bounds[v], implied.ranges[v]) != implied.ranges[v];
  if (changed) reorder(network);

  Rewriter rewriter(network);
  propose_exact_definitions(rewriter, implied, protection);
  propose_case_definitions(rewriter, protection);
  rewriter.apply();
  propose_tight_definitions(rewriter, protection);
  rewriter.apply();

  // A dependent may fall into a hole, so the constraints on it stay.
  bool has_holes = false;
  for (size_t c = 0; c < network.constraints.size(); ++c) {
    const int32_t v = implied.absorbed[c];
    if (v < 0 || !is_narrowed(v) || !network.is_free(v) || !implied.holes[v]) continue;
    has_holes = true;
    network.holes.resize(network.decisions);
    network.holes[v] = implied.holes[v];
    network.nodes[network.constraints[c].node] = {.op = Op::Constant};
  }
  if (has_holes) reorder(network);
  if (!changed && !has_holes && !network.has_dependents) return nullptr;
  return std::make_unique<Instance>(std::move(network), instance);
}

}  // namespace noodle
