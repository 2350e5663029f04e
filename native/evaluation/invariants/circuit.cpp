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

  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto next = e.network.operands_of(node);
    std::vector<char> entered(node.count);
    for (const Operand& each : next)
      if (e.reach[each.node].fixed()) entered[e.reach[each.node].low - node.k] = 1;
    Values tails, heads, literals;
    for (Int from = 0; from < node.count; ++from) {
      const int32_t own = next[from].node;
      if (node.count > 1)
        e.linear(e.value(own), std::array{at_most(node.k + from - 1), at_least(node.k + from + 1)});
      std::vector<Literal> ways;
      for (Int to = e.reach[own].low - node.k; to <= e.reach[own].high - node.k; ++to) {
        if (to == from || (entered[to] && !e.reach[own].fixed()) || !e.may_be(own, node.k + to)) continue;
        tails.push_back(from), heads.push_back(to);
        literals.push_back(ways.emplace_back(e.lies_in(e.value(own), exactly(node.k + to))));
      }
      if (node.count > 1) e.clause(ways);
    }
    if (!tails.empty())
      e.post("circuit", e.field("tails", tails) + e.field("heads", heads) + e.field("literals", literals));
    return true;
  }

  // Two arcs that share a head leave some stop with none. Two cycles join when they swap successors.
  bool aim(const Node& node, Int, Range, Aimer& aimer) const override {
    const auto next = network_.operands_of(node);
    const auto head = [&](Int stop) { return values_[next[stop].node] - node.k; };
    std::vector<Int> tails(node.count), open;
    aimer.work += node.count / 2;
    for (Int stop = 0; stop < node.count; ++stop) ++tails[head(stop)];
    const auto pick = [&](auto test) {
      open.clear();
      for (Int stop = 0; stop < node.count; ++stop)
        if (test(stop)) open.push_back(stop);
      return open.empty() ? -1 : open[aimer.random.below(open.size())];
    };
    const auto point = [&](Int from, Int to) {
      return from >= 0 && aimer.want(next[from].node, exactly(node.k + to));
    };
    if (const Int orphan = pick([&](Int stop) { return tails[stop] == 0; }); orphan >= 0)
      return point(pick([&](Int stop) { return tails[head(stop)] > 1 && aimer.may_move(next[stop].node); }),
                   orphan);
    const Int one = pick([&](Int stop) { return aimer.may_move(next[stop].node); });
    if (one < 0) return false;
    for (Int stop = one; tails[stop]; stop = head(stop)) tails[stop] = 0;
    const Int other = pick([&](Int stop) { return tails[stop] && aimer.may_move(next[stop].node); });
    return point(other, head(one)) && point(one, head(other));
  }
};

const Op op = define_invariant<OneCircuit>("circuit", Op::Circuit);

void post(Grounder& grounder, const Term& term) {
  post_on_successors(grounder, successor_array(grounder, term), op);
}

const bool defined = define_constraint("circuit", post);

}  // namespace
}  // namespace noodle
