// subcircuit: the stops that lead elsewhere but that a walk from the first of them misses, and 1 more if it
// does not come back there.
#include "evaluation/invariant.hpp"
#include "evaluation/invariants/successors.hpp"

namespace noodle {
namespace {

struct Subcircuit : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    if (node.count == 0) return 0;
    const Int* next = values + network.operands[node.first].node;
    Int first = -1, missed = 0;
    for (Int stop = node.count; stop-- > 0;)
      if (next[stop] - node.k != stop) first = stop, ++missed;
    if (first < 0) return 0;
    thread_local std::vector<char> seen;
    seen.assign(node.count, 0);
    Int at = first;
    for (; !seen[at] && next[at] - node.k != at; at = next[at] - node.k, --missed) seen[at] = 1;
    return missed + (at != first);
  }

  // At least 1 once two arcs share a head.
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    std::vector<char> entered(node.count);
    for (const Operand& next : network.operands_of(node))
      if (ranges[next.node].fixed() && entered[ranges[next.node].low - node.k]++) return {1, node.count};
    return {0, node.count};
  }

  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto next = e.network.operands_of(node);
    Values tails, heads, literals;
    for (Int from = 0; from < node.count; ++from) {
      const int32_t own = next[from].node;
      std::vector<Literal> ways;
      for (Int to = e.reach[own].low - node.k; to <= e.reach[own].high - node.k; ++to) {
        if (!e.may_be(own, node.k + to)) continue;
        tails.push_back(from), heads.push_back(to);
        literals.push_back(ways.emplace_back(e.lies_in(e.value(own), exactly(node.k + to))));
      }
      e.clause(ways);
    }
    if (!tails.empty())
      e.post("circuit", e.field("tails", tails) + e.field("heads", heads) + e.field("literals", literals));
    return true;
  }
};

const Op op = define_invariant<Subcircuit>("subcircuit", Op::Subcircuit);

const bool defined = define_constraint("subcircuit", [](Grounder& grounder, const Term& term) {
  post_on_successors(grounder, successor_array(grounder, term), op);
});

}  // namespace
}  // namespace noodle
