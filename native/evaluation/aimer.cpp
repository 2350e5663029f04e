#include "evaluation/aimer.hpp"

#include "evaluation/evaluator.hpp"

namespace noodle {
namespace {

constexpr int kDeepest = 400;
constexpr Int kMostWork = 3000;

}  // namespace

std::span<const Change> Aimer::draw(int32_t node, Range wanted) {
  changes_.clear();
  work_limit_ = work + kMostWork;
  all_the_way = random.below(2);
  want(node, wanted);
  for (const Change& change : changes_) unlock(change.variable);
  return changes_;
}

// Mostly the nearest value that will do, as that disturbs least.
bool Aimer::choose(int32_t decision, Range wanted) {
  const Int now = evaluator_.values()[decision];
  Int value = wanted.nearest(now);
  if (const Members* members = network.members(decision)) {
    const Int first = members->rank(wanted.low), count = members->rank(wanted.high + 1) - first;
    const bool any = count > 1 && random.below(4) == 0;
    value = any ? members->nth(first + Int(random.below(count)))
                : (value > now ? members->from(value) : members->down_from(value));
    if (!network.bounds[decision].holds(value)) return false;
  } else if (!wanted.fixed() && random.below(4) == 0) {
    value = wanted.low + Int(random.below(wanted.size()));
  }
  changes_.push_back({decision, now, value});
  lock(decision);
  return true;
}

bool Aimer::want(int32_t node, Range wanted) {
  const Int now = evaluator_.values()[node];
  if (wanted.holds(now)) return true;
  if (!may_move(node) || wanted.size() == 0 || (work += 2) > work_limit_ || depth_ > kDeepest) return false;
  const Range reach = network.bounds[node], both = overlap(wanted, reach);
  if (both.size() == 0 && (all_the_way || reach.nearest(wanted.low) == now)) return false;
  wanted = both.size() > 0 ? both : exactly(reach.nearest(wanted.low));
  if (network.is_free(node)) return choose(node, wanted);
  const size_t mark = changes_.size();
  const bool outer = all_the_way;
  ++depth_;
  const Node& own = network.nodes[node];
  const bool found = evaluator_.invariant(own.op).aim(own, now, wanted, *this) && changes_.size() > mark;
  --depth_;
  all_the_way = outer;
  for (; !found && changes_.size() > mark; changes_.pop_back()) unlock(changes_.back().variable);
  return found;
}

bool Aimer::want_other(int32_t node) {
  const Int now = evaluator_.values()[node];
  if (!may_move(node)) return false;
  if (!network.is_free(node))
    return either([&] { return want(node, at_most(now - 1)); },
                  [&] { return want(node, at_least(now + 1)); });
  const Int last = network.domain_size(node) - 1, value = network.nth_value(node, Int(random.below(last)));
  return choose(node, exactly(value == now ? network.nth_value(node, last) : value));
}

bool Aimer::want_order(int32_t low, Int gap, int32_t high) {
  const Int* values = evaluator_.values();
  return either([&] { return want(low, at_most(values[high] - gap)); },
                [&] { return want(high, at_least(values[low] + gap)); });
}

bool Aimer::want_equal(int32_t a, int32_t b) {
  const Int* values = evaluator_.values();
  return either([&] { return want(a, exactly(values[b])); }, [&] { return want(b, exactly(values[a])); });
}

}  // namespace noodle
