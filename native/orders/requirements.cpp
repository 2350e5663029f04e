// What it takes for a node to lie in a range, as a relation among the symbols of a Reducer.
#include "orders/reducer.hpp"

namespace noodle {
namespace {

using Verdict = Reducer::Verdict;

Verdict both(Verdict a, Verdict b) {
  return a == Reducer::Fails || b == Reducer::Fails ? Reducer::Fails : std::max(a, b);
}

}  // namespace

Verdict Reducer::at_most_zero(Form form, Relation& relation) {
  if (form.kind == Form::Unknown) return Unknown;
  if (form.is_constant()) return form.value <= 0 ? Holds : Fails;
  const bool needs_all = form.kind == Form::Greatest;
  const auto is_number = [](const Difference& term) { return term.plus == term.minus; };
  for (const Difference& term : terms(form))
    if (is_number(term) && (term.offset > 0) == needs_all) return needs_all ? Fails : Holds;
  const bool has_choice = !needs_all && form.count - std::ranges::count_if(terms(form), is_number) > 1;
  if (has_choice && !relation.any.empty()) return Unknown;
  std::ranges::remove_copy_if(terms(form), std::back_inserter(has_choice ? relation.any : relation.all),
                              is_number);
  return Holds;
}

Verdict Reducer::order(int32_t low, Int gap, int32_t high, Relation& relation) {
  const Form a = form(low), b = form(high);
  if (b.is_constant()) return require(low, at_most(b.value - gap), relation);
  if (a.is_constant()) return require(high, at_least(a.value + gap), relation);
  // Presolve defines a variable as the greatest of its lower bounds. They then hold, up to its cap.
  const auto is_among = [&](const Difference& term) {
    return std::ranges::any_of(terms(b), [&](const Difference& other) {
      return other.plus == term.plus && other.minus == term.minus && other.offset >= term.offset + gap;
    });
  };
  if (a.kind == Form::Greatest && b.kind == Form::Greatest && std::ranges::all_of(terms(a), is_among))
    return require(low, at_most(network_.bounds[high].high - gap), relation);
  const Form raised = add(a, constant(gap));
  return at_most_zero(add(raised, times(b, -1)), relation);
}

Verdict Reducer::equate(Form a, Form b, Relation& relation) {
  if (a.count > 1) std::swap(a, b);
  const Form gap = add(b, times(a, -1));
  relation.is_equation = true;
  if (gap.count <= 1) return both(at_most_zero(gap, relation), at_most_zero(times(gap, -1), relation));
  // Only one side can be said, and the least or greatest value that it allows meets the other.
  if (a.count != 1 || terms(a)[0].minus >= 0) return Unknown;
  relation.defined = terms(a)[0].plus;
  return at_most_zero(gap.kind == Form::Greatest ? gap : times(gap, -1), relation);
}

Verdict Reducer::require_equality(const Node& node, bool equal, Relation& relation) {
  const Form a = form(node.a), b = form(node.b);
  if (!a.is_constant() && !b.is_constant()) return equal ? equate(a, b, relation) : Unknown;
  const int32_t other = a.is_constant() ? node.b : node.a;
  const Int value = a.is_constant() ? a.value : b.value;
  const Range range = network_.bounds[other];
  if (equal) return relation.is_equation |= form(other).count == 1, require(other, exactly(value), relation);
  if (value <= range.low) return require(other, at_least(value + 1), relation);
  return value >= range.high ? require(other, at_most(value - 1), relation) : Unknown;
}

Verdict Reducer::either(std::span<const std::pair<int32_t, Range>> ways, Relation& relation) {
  std::vector<Relation> open;
  bool is_known = true;
  for (const auto& [id, wanted] : ways) {
    Relation own;
    const Verdict verdict = require(id, wanted, own);
    if (verdict == Holds && own.all.empty() && own.any.empty()) return Holds;
    is_known &= verdict != Unknown;
    if (verdict == Holds) open.push_back(std::move(own));
  }
  if (!is_known) return Unknown;
  if (open.empty()) return Fails;
  const bool has_choice = open.size() > 1 || !open[0].any.empty();
  if (has_choice && !relation.any.empty()) return Unknown;
  for (const Relation& own : open) {
    if (open.size() > 1 && own.all.size() != own.any.empty()) return Unknown;
    std::ranges::copy(own.all, std::back_inserter(open.size() > 1 ? relation.any : relation.all));
    std::ranges::copy(own.any, std::back_inserter(relation.any));
  }
  if (!has_choice)
    relation.is_equation |= open[0].is_equation,
        relation.defined = std::max(relation.defined, open[0].defined);
  return Holds;
}

Verdict Reducer::require_sum(int32_t id, Range wanted, Relation& relation) {
  const Node& node = network_.nodes[id];
  Range reach = exactly(node.k);
  bool is_clause = true;
  std::vector<Operand> open;
  for (const Operand& item : network_.operands_of(node)) {
    const Form own = item.weight == 0 ? constant(0) : form(item.node);
    const Range range = own.is_constant() ? exactly(own.value) : network_.bounds[item.node];
    reach = reach + hull(exactly(range.low * item.weight), exactly(range.high * item.weight));
    if (!own.is_constant())
      open.push_back(item), is_clause &= range.size() == 2 && std::abs(item.weight) == 1;
  }
  if (wanted.covers(reach)) return Holds;
  if (overlap(wanted, reach).size() == 0) return Fails;
  // The value of an item that takes the sum furthest down, or up.
  const auto end_of = [&](Operand item, bool up) {
    return (item.weight > 0) == up ? network_.bounds[item.node].high : network_.bounds[item.node].low;
  };
  if (open.size() == 1) {
    const Int rest = reach.low - open[0].weight * end_of(open[0], false);
    return require(open[0].node, divided(overlap(wanted, reach) + exactly(-rest), open[0].weight), relation);
  }
  if (wanted.high == reach.low || wanted.low == reach.high) {
    Verdict verdict = Holds;
    for (const Operand& item : open)
      verdict = both(verdict, require(item.node, exactly(end_of(item, wanted.low == reach.high)), relation));
    return verdict;
  }
  if (!is_clause || overlap(wanted, reach).size() != reach.size() - 1) return Unknown;
  std::vector<std::pair<int32_t, Range>> ways;
  for (const Operand& item : open)
    ways.emplace_back(item.node, exactly(end_of(item, wanted.holds(reach.high))));
  return either(ways, relation);
}

Verdict Reducer::require(int32_t id, Range wanted, Relation& relation) {
  const Node& node = network_.nodes[id];
  const Range range = network_.bounds[id];
  const Form own = form(id);
  if (own.is_constant()) return wanted.holds(own.value) ? Holds : Fails;
  if (wanted.covers(range) && !wanted.fixed()) return Holds;
  if (overlap(wanted, range).size() == 0) return Fails;
  const bool binds_below = wanted.low > range.low, binds_above = wanted.high < range.high;
  if (own.kind != Form::Unknown && node.op != Op::Excess) {
    // Both sides of an equation count, though a bound may imply one.
    const bool is_tight = relation.is_equation && wanted.fixed() && own.count == 1;
    const Verdict above =
        binds_above || is_tight ? at_most_zero(add(own, constant(-wanted.high)), relation) : Holds;
    return both(above, binds_below || is_tight
                           ? at_most_zero(add(times(own, -1), constant(wanted.low)), relation)
                           : Holds);
  }
  switch (node.op) {
    case Op::Sum: return require_sum(id, wanted, relation);
    case Op::Excess: return binds_below ? Unknown : order(node.a, node.k - wanted.high, node.b, relation);
    case Op::AtMost:
      return binds_below ? order(node.a, node.k, node.b, relation)
                         : order(node.b, 1 - node.k, node.a, relation);
    case Op::Gap: return wanted.high == 0 ? require_equality(node, true, relation) : Unknown;
    case Op::Equal:
    case Op::NotEqual: return require_equality(node, binds_below == (node.op == Op::Equal), relation);
    case Op::If: {
      const Form test = form(node.c), no = form(node.b);
      if (test.is_constant()) return require(test.value ? node.a : node.b, wanted, relation);
      if (!no.is_constant() || !wanted.holds(no.value)) return Unknown;
      return either(std::array{std::pair{node.c, exactly(0)}, std::pair{node.a, wanted}}, relation);
    }
    case Op::Least:
    case Op::Greatest: {
      if (binds_above && binds_below) return Unknown;
      std::vector<std::pair<int32_t, Range>> ways;
      for (const Operand& item : network_.operands_of(node))
        ways.emplace_back(item.node, binds_above ? at_most(wanted.high) : at_least(wanted.low));
      if (binds_above == (node.op == Op::Least)) return either(ways, relation);
      Verdict verdict = Holds;
      for (const auto& [item, within] : ways) verdict = both(verdict, require(item, within, relation));
      return verdict;
    }
    default: return Unknown;
  }
}

}  // namespace noodle
