// circuit: the stops that a walk from the first one misses, and 1 more if it does not come back there.
#include "evaluation/invariant.hpp"
#include "evaluation/invariants/successors.hpp"

namespace noodle {
namespace {

struct OneCircuit : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    if (node.count == 0) return 0;
    const Int* next = values + network.operands[node.first].node;
    thread_local std::vector<char> seen;
    seen.assign(node.count, 0);
    Int at = 0, visited = 0;
    for (; !seen[at]; at = next[at] - node.k, ++visited) seen[at] = 1;
    return node.count - visited + (at != 0);
  }

  // At least 1 once two arcs share a head or a cycle closes early.
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    if (node.count == 0) return {0, 0};
    const Range* next = ranges + network.operands[node.first].node;
    thread_local std::vector<char> entered, seen;
    entered.assign(node.count, 0);
    seen.assign(node.count, 0);
    for (int32_t i = 0; i < node.count; ++i)
      if (next[i].fixed() && entered[next[i].low - node.k]++) return {1, node.count};
    for (Int start = 0; start < node.count; ++start) {
      Int at = start, length = 0;
      for (; !seen[at] && next[at].fixed(); at = next[at].low - node.k, ++length) seen[at] = 1;
      if (length > 0 && at == start) return length < node.count ? Range{1, node.count} : Range{0, 0};
    }
    return {0, node.count};
  }
};

const Op op = define_invariant<OneCircuit>("circuit", Op::Circuit);

void post(Grounder& grounder, const Term& term) {
  post_on_successors(grounder, successor_array(grounder, term), op);
}

const bool defined = define_constraint("circuit", post);

}  // namespace
}  // namespace noodle
