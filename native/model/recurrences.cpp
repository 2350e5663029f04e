#include "model/recurrences.hpp"

#include "model/grounder.hpp"

namespace noodle {
namespace {

constexpr int kExactRounds = 6;
constexpr Int kWidest = Int(1) << 36, kNarrowest = Int(1) << 12;

// False if an inner node could overflow.
bool bound_within(Network& network, Recurrence& recurrence, Int width) {
  std::vector<Range>& bounds = network.bounds;
  std::vector<int32_t> hulls;
  for (int32_t id : recurrence.inner)
    if (const Node& node = network.nodes[id]; node.op == Op::Element) hulls.push_back(node.c);
  std::ranges::sort(hulls);
  hulls.erase(std::unique(hulls.begin(), hulls.end()), hulls.end());
  for (int32_t variable : recurrence.variables) bounds[variable] = {0, 0};
  for (int round = 0;; ++round) {
    for (const auto& nodes : {hulls, recurrence.inner})
      for (int32_t id : nodes)
        if ((bounds[id] = bound(network, network.nodes[id], bounds.data())).magnitude() > kLargest)
          return false;
    bool falls = false, rises = false;
    for (int32_t variable : recurrence.variables) {
      const Range wider = hull(bounds[variable], capped(bounds[network.nodes[variable].k], width));
      falls |= wider.low<bounds[variable].low, rises |= wider.high> bounds[variable].high;
      bounds[variable] = wider;
    }
    if (!falls && !rises) return true;
    for (int32_t variable : recurrence.variables) {
      if (falls && round >= kExactRounds) bounds[variable].low = -width;
      if (rises && round >= kExactRounds) bounds[variable].high = width;
    }
  }
}

const bool defined = define_constraint("acyclic", [](Grounder& grounder, const Term& term) {
  const Array& array = grounder.array(term[0].text);
  grounder.post(array.size > 0 ? Ground{0, grounder.network().nodes[array.first].c} : Ground{});
});

}  // namespace

void bound_recurrence(Network& network, Recurrence& recurrence) {
  for (Int width = kWidest; !bound_within(network, recurrence, width); width >>= 6)
    if (width == kNarrowest) refuse_overflow(recurrence.line);
  for (int32_t variable : recurrence.variables) recurrence.ranges.push_back(network.bounds[variable]);
}

void Grounder::find_recurrence(const Term& arrays, int line) {
  const auto number = int32_t(network_.recurrences.size());
  Recurrence own{-1, line};
  std::vector<char> depends(network_.nodes.size()), is_definition(depends.size()), is_read(depends.size());
  std::vector<Range> made;
  for (const Term& name : arrays.items) {
    const Array& each = array(name.text);
    for (int32_t v = each.first; v < each.first + each.size; ++v)
      own.variables.push_back(v), depends[v] = is_definition[network_.nodes[v].k] = 1;
    if (hulls_.contains(each.first) && each.size > 0) depends[hulls_[each.first]] = 1;
    made.push_back(made_for_.at(name.text));
  }
  std::ranges::sort(made, {}, &Range::low);
  network_.inner_of.resize(network_.nodes.size(), -1);
  std::vector<Operand> outside;
  for (Range run : made)
    for (auto id = int32_t(run.low); id <= run.high; ++id) {
      const Node& node = network_.nodes[id];
      if (node.op == Op::Hull) continue;
      depends[id] = is_definition[id];
      network_.each_input(node, [&](int32_t input) { depends[id] |= depends[input]; });
      if (!depends[id]) continue;
      network_.inner_of[own.inner.emplace_back(id)] = number;
      network_.each_input(node, [&](int32_t input) {
        if (!depends[input] && !std::exchange(is_read[input], 1)) outside.push_back({input, 1});
      });
    }
  own.node = make({.op = Op::Recurrence, .detail = number}, outside);
  for (int32_t place = 0; place < std::ssize(own.variables); ++place) {
    Node& variable = network_.nodes[own.variables[place]];
    variable.c = own.node, variable.detail = number, variable.first = place;
  }
  network_.recurrences.push_back(std::move(own));
}

}  // namespace noodle
