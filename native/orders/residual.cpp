#include "orders/residual.hpp"

namespace noodle {
namespace {

constexpr size_t kMostSummands = 5'000'000;

int32_t add_sum(Network& network, Int constant, const std::vector<Operand>& terms) {
  network.nodes.push_back({.op = Op::Sum,
                           .first = int32_t(network.operands.size()),
                           .count = int32_t(terms.size()),
                           .k = constant});
  network.operands.insert(network.operands.end(), terms.begin(), terms.end());
  network.bounds.push_back(kAnything);
  return int32_t(network.nodes.size()) - 1;
}

Network rest_of(Network network, const std::vector<char>& is_absorbed, const Summands& objective,
                const std::vector<int32_t>& given) {
  std::vector<Constraint> left;
  std::vector<Operand> violations;
  for (size_t c = 0; c < is_absorbed.size(); ++c)
    if (const int32_t node = network.constraints[c].node; !is_absorbed[c] && network.bounds[node].high > 0)
      left.push_back({node, 0}), violations.push_back({node, 1});
  network.constraints = left;
  network.types = {{"", 0, int32_t(left.size()), add_sum(network, 0, violations)}};
  network.objective = network.tie_break = add_sum(network, objective.constant, objective.terms);
  for (int32_t node : given) network.nodes[node] = {.op = Op::Decision};
  reorder(network);
  return network;
}

}  // namespace

Summands summands_of(const Instance& instance, std::vector<Operand> stack,
                     const std::function<bool(int32_t)>& keeps) {
  const Network& network = instance.network;
  Summands found;
  for (size_t steps = 0; !stack.empty(); ++steps) {
    const Operand term = stack.back();
    stack.pop_back();
    const Node& node = network.nodes[term.node];
    const auto items = network.operands_of(node);
    const bool is_added =
        term.node < network.decisions || size_t(term.node) >= instance.original.network.nodes.size();
    const bool is_clamp = is_added && (node.op == Op::Least || node.op == Op::Greatest) && node.count == 2 &&
                          network.nodes[items[1].node].op == Op::Constant &&
                          (node.op == Op::Least || network.nodes[items[0].node].count > 2);
    const auto fits = [&](Operand item) {
      return std::abs(double(item.weight) * double(term.weight)) < 1e15;
    };
    if (network.bounds[term.node].fixed()) {
      found.constant += term.weight * network.bounds[term.node].low;
    } else if (is_clamp && (node.op == Op::Least || network.nodes[items[0].node].op == Op::Sum)) {
      stack.push_back({items[0].node, term.weight});
    } else if (node.op != Op::Sum || keeps(term.node) || steps > kMostSummands ||
               !std::ranges::all_of(items, fits)) {
      found.terms.push_back(term);
    } else {
      found.constant += term.weight * node.k;
      for (const Operand& item : items)
        if (item.weight != 0) stack.push_back({item.node, item.weight * term.weight});
    }
  }
  return found;
}

ResidualModel::ResidualModel(const Network& network, const std::vector<char>& is_absorbed,
                             const Summands& objective, const std::vector<int32_t>& given)
    : instance(rest_of(network, is_absorbed, objective, given)) {}

void Residual::reset(const Int* decisions) {
  Values values(network_.nodes.size());
  for (int32_t id = 0; id < std::ssize(values); ++id)
    if (network_.is_free(id))
      values[id] = network_.bounds[id].nearest(id < network_.decisions ? decisions[id] : 0);
  evaluator_.reset(values);
}

Price Residual::price(bool keep) {
  if (changes_.empty()) return {evaluator_.violation(0), evaluator_.objective()};
  evaluator_.probe(changes_);
  const Price result{evaluator_.violation(0), evaluator_.objective()};
  keep ? evaluator_.commit() : evaluator_.rollback();
  for (const Change& change : changes_) slots_[change.variable] = -1;
  changes_.clear();
  return result;
}

}  // namespace noodle
