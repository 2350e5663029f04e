// diffn: for each pair of rectangles, the least distance by which one must move to be clear of the other.
// The operands are x, y, width and height of each.
#include "evaluation/invariants/gaps.hpp"
#include "evaluation/invariants/mirrored.hpp"

namespace noodle {
namespace {

Int depth(const Int* a, const Int* b) {
  return std::max<Int>(
      0, std::min({a[0] + a[2] - b[0], b[0] + b[2] - a[0], a[1] + a[3] - b[1], b[1] + b[3] - a[1]}));
}

Int share(const Values& boxes, size_t at) {
  Int total = -depth(&boxes[at], &boxes[at]);
  for (size_t other = 0; other < boxes.size(); other += 4) total += depth(&boxes[at], &boxes[other]);
  return total;
}

struct Diffn final : Mirrored {
  using Mirrored::Mirrored;

  static Int total(const Values& boxes) {
    Int twice = 0;
    for (size_t at = 0; at < boxes.size(); at += 4) twice += share(boxes, at);
    return twice / 2;
  }
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return total(gathered(network, node, values));
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    Values fixed;
    const auto items = network.operands_of(node);
    const Range whole = range_or_overflow(
        0, Wide(node.count) * node.count * network.hull_of_operands(node, ranges).magnitude());
    if (whole == kOverflow ||
        !std::ranges::all_of(items, [&](Operand item) { return ranges[item.node].fixed(); }))
      return whole;
    for (const Operand& item : items) fixed.push_back(ranges[item.node].low);
    return exactly(total(fixed));
  }
  static Slope slope(const Network&, const Node&, int32_t place) {
    return (place - 3) % 4 < 2 ? Either : Rises;
  }

  // A pair that has one way left to be clear must take it.
  static void narrow(Propagator& p, const Node& node, Range) {
    const Operand* items = p.network.operands.data() + node.first;
    p.work += node.count * node.count / 16;
    for (int32_t a = 0; a < node.count; a += 4)
      for (int32_t b = 0; b < a && !p.has_failed(); b += 4) {
        int ways = 0;
        std::pair<int32_t, int32_t> last;
        for (const auto& [low, high] : {std::pair{a, b}, {b, a}, {a + 1, b + 1}, {b + 1, a + 1}})
          if (p[items[low].node].low + p[items[low + 2].node].low <= p[items[high].node].high)
            ++ways, last = {low, high};
        if (ways == 0) p.fail();
        if (ways == 1)
          narrow_gap(p, items[last.first].node, items[last.second].node,
                     at_most(-p[items[last.first + 2].node].low));
      }
  }

  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto items = e.network.operands_of(node);
    Values intervals[2];
    for (size_t at = 0; at < items.size(); at += 4)
      for (size_t axis : {0, 1}) {
        if (e.range(e.value(items[at + 2 + axis].node)).low < 0) return false;
        intervals[axis].push_back(
            e.interval(items[at + axis].node, items[at + 2 + axis].node, Encoder::kTrue));
      }
    return e.post("no_overlap_2d",
                  e.field("x_intervals", intervals[0]) + e.field("y_intervals", intervals[1])),
           true;
  }

  Int delta(const Edge& edge, Int, Int after, Int& work) override {
    const Values& boxes = copy(network_.nodes[edge.node]);
    const size_t at = (edge.weight - 1) / 4 * 4;
    work += std::ssize(boxes) / 8;
    const Int before = share(boxes, at);
    update(edge, after);
    return share(boxes, at) - before;
  }

  void blame(const Node& node, std::vector<int32_t>& inputs) const override {
    for (int32_t at = 0; at < node.count; at += 4)
      if (share(copy(node), at) > 0)
        for (int32_t part = 0; part < 4; ++part)
          inputs.push_back(network_.operands[node.first + at + part].node);
  }

  // One of a pair that overlaps slides clear of the other, shrinks, or goes to a corner of a third.
  bool aim(const Node& node, Int, Range, Aimer& aimer) const override {
    const auto items = network_.operands_of(node);
    const Values& boxes = copy(node);
    const auto any_box = [&] { return 4 * aimer.random.below(boxes.size() / 4); };
    size_t own = any_box(), other = any_box();
    for (; share(boxes, own) == 0; own = (own + 4) % boxes.size()) aimer.work += node.count / 16;
    while (other == own || depth(&boxes[own], &boxes[other]) == 0) other = (other + 4) % boxes.size();
    for (int tries = 0; tries < 6; ++tries, std::swap(own, other)) {
      const size_t axis = aimer.random.below(2), across = 1 - axis;
      const bool jumps = aimer.random.below(3) == 0;
      const size_t by = jumps ? any_box() : other;
      const Int place = aimer.random.below(2) ? boxes[by + axis] + boxes[by + 2 + axis]
                                              : boxes[by + axis] - boxes[own + 2 + axis];
      if (aimer.random.below(4) == 0 &&
          aimer.want(items[own + 2 + axis].node, at_most(boxes[other + axis] - boxes[own + axis])))
        return true;
      if (place == boxes[own + axis] || !network_.bounds[items[own + axis].node].holds(place) ||
          !aimer.want(items[own + axis].node, exactly(place)))
        continue;
      if (jumps)
        aimer.want(items[own + across].node,
                   exactly(boxes[by + across] +
                           (aimer.random.below(2) ? 0 : boxes[by + 2 + across] - boxes[own + 2 + across])));
      return true;
    }
    return false;
  }
};

const Op op = define_invariant<Diffn>("diffn");

const bool defined = define_constraint("diffn", [](Grounder& grounder, const Term& term) {
  post_mirrored(
      grounder, "diffn", {.op = op},
      {grounder.list(term[0]), grounder.list(term[1]), grounder.list(term[2]), grounder.list(term[3])});
});

}  // namespace
}  // namespace noodle
