// A recurrence and its variables, afresh. The evaluator follows their changes itself.
#include "evaluation/invariant.hpp"
#include "model/recurrences.hpp"

namespace noodle {
namespace {

struct Whole : Invariant {
  using Invariant::Invariant;
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Inner; }

  // It has many results, so it writes those of its inner nodes beside the values that it reads.
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Recurrence& own = network.recurrences[node.detail];
    std::vector<char> marks(network.inner_of.size());
    for (int32_t id : own.inner) marks[id] = Unroller::kStale;
    Unroller unroller(network);
    for (int32_t id : own.inner) unroller.settle(id, node.detail, const_cast<Int*>(values), marks.data());
    return std::ranges::count_if(own.variables,
                                 [&](int32_t v) { return values[network.nodes[v].k] == Recurrence::kStuck; });
  }
  static Range bound(const Network& network, const Node& node, const Range*) {
    return {0, std::ssize(network.recurrences[node.detail].variables)};
  }
  bool aim(const Node&, Int, Range, Aimer&) const override { return false; }
};

struct Variable : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Recurrence& own = network.recurrences[node.detail];
    if (values[node.k] == Recurrence::kStuck) return 0;
    if (!own.ranges[node.first].holds(values[node.k])) refuse_overflow(own.line);
    return values[node.k];
  }
  static Range bound(const Network& network, const Node& node, const Range*) {
    return network.recurrences[node.detail].ranges[node.first];
  }
  void blame(const Node& node, std::vector<int32_t>& inputs) const override {
    inputs.push_back(values_[node.c] > 0 ? node.c : int32_t(node.k));
  }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    return values_[node.c] == 0 && aimer.want(int32_t(node.k), wanted);
  }
};

const Op defined[] = {define_invariant<Whole>("recurrence", Op::Recurrence),
                      define_invariant<Variable>("recurrent variable", Op::Recurrent)};

}  // namespace
}  // namespace noodle
