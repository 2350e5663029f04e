// disjunctive with set-up times: by how much each task starts too soon after the one before it.
// The operands are those of cumulative.
#include "model/setups.hpp"
#include "evaluation/invariants/mirrored.hpp"

namespace noodle {
namespace {

constexpr Int kMostKinds = 5000, kLongestEncoded = 150;

// Visits each task that is present with the next, by start and then by place, and how much too soon that is.
template <class Visit>
void each_pair(const Network& network, const Node& node, const Int* values, Visit visit) {
  const auto items = network.operands_of(node);
  const auto& setups = network.detail<SetupTimes>(node);
  thread_local std::vector<std::pair<Int, int32_t>> order;
  order.clear();
  for (int32_t at = 0; at + 1 < node.count; at += 3)
    if (values[items[at + 2].node]) order.emplace_back(values[items[at].node], at);
  std::ranges::sort(order);
  for (size_t i = 1; i < order.size(); ++i) {
    const auto [start, at] = order[i - 1];
    const Int ready = start + std::max<Int>(0, values[items[at + 1].node]) +
                      setups.between(setups.kinds[at / 3], setups.kinds[order[i].second / 3]);
    visit(at, order[i].second, std::max<Int>(0, ready - order[i].first));
  }
}

struct Setups : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    Int total = 0;
    each_pair(network, node, values, [&](int32_t, int32_t, Int early) { total += early; });
    return total;
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const Values& times = network.detail<SetupTimes>(node).times;
    const Int longest = times.empty() ? 0 : std::ranges::max(times);
    Wide most = 0;
    for (int32_t at = 0; at + 1 < node.count; at += 3)
      most += longest + ranges[network.operands[node.first + at + 1].node].magnitude();
    return range_or_overflow(0, most);
  }

  // It blames every task, since a short one that comes between two others may spare their set-up time.

  // A circuit through the tasks that are present, and one more stop.
  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto items = e.network.operands_of(node);
    const auto& setups = e.network.detail<SetupTimes>(node);
    const Int count = node.count / 3;
    if (count > kLongestEncoded) return false;
    Values tails{count}, heads{count}, literals{e.boolean()}, intervals;
    const auto add = [&](Int from, Int to, Literal taken) {
      tails.push_back(from), heads.push_back(to), literals.push_back(taken);
    };
    for (Int i = 0; i < count; ++i) {
      const Literal present = e.truth(items[3 * i + 2].node);
      if (e.range(items[3 * i + 1].node).low < 0) throw Encoder::Unsupported();
      if (present == ~Encoder::kTrue) continue;
      intervals.push_back(e.interval(items[3 * i].node, items[3 * i + 1].node, present));
      add(i, i, ~present), add(count, i, e.boolean()), add(i, count, e.boolean());
      e.clause({~present, ~Literal(literals[0])});
      for (Int j = 0; j < count; ++j) {
        const Affine gap =
            e.value(items[3 * j].node) - e.value(items[3 * i].node) - e.value(items[3 * i + 1].node);
        const Int setup = setups.between(setups.kinds[i], setups.kinds[j]);
        if (i == j || e.truth(items[3 * j + 2].node) == ~Encoder::kTrue || e.range(gap).high < setup)
          continue;
        add(i, j, e.boolean());
        e.under(Literal(literals.back()), [&] { e.linear(gap, at_least(setup)); });
      }
    }
    e.post("no_overlap", e.field("intervals", intervals));
    e.post("circuit", e.field("tails", tails) + e.field("heads", heads) + e.field("literals", literals));
    return true;
  }
};

const Op op = define_invariant<Setups>("disjunctive with set-up times", Op::Setups);

// ["disjunctive_setups", Starts, Durations, Present, Kinds, Low, High, Times]
void post(Grounder& grounder, const Term& term) {
  const Range kinds{grounder.number(term[4]), grounder.number(term[5])};
  if (kinds.size() > kMostKinds) grounder.refuse("set-up times may have at most 5,000 kinds");
  SetupTimes setups{{}, int32_t(kinds.size()), grounder.numbers(term[6])};
  if (std::ssize(setups.times) != kinds.size() * kinds.size() ||
      std::ranges::any_of(setups.times, [](Int time) { return time < 0; }))
    grounder.refuse("set-up times need a square table, with no time below 0");
  for (Int kind : grounder.numbers(term[3])) {
    if (!kinds.holds(kind))
      grounder.refuse("the set-up times have no row for the kind " + std::to_string(kind));
    setups.kinds.push_back(int32_t(kind - kinds.low));
  }
  std::vector<Ground> present = grounder.list(term[2]);
  for (Ground& each : present) each = grounder.truth(each);
  if (setups.kinds.size() != present.size()) grounder.refuse("disjunctive needs lists of one length");
  const int32_t detail = grounder.network().add_detail(std::move(setups));
  post_mirrored(grounder, "disjunctive", {.op = op, .detail = detail},
                {grounder.list(term[0]), grounder.list(term[1]), present}, {{1}});
}

const bool defined = define_constraint("disjunctive_setups", post);

}  // namespace
}  // namespace noodle
