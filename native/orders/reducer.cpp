#include "orders/reducer.hpp"

#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr int kDeepest = 200, kMostProducts = 64;

bool is_a(Form form, Form::Kind kind) { return form.kind == kind || form.is_constant() || form.count == 1; }

std::optional<Difference> sum_of(Difference a, Difference b) {
  if (a.plus == b.minus) a.plus = b.minus = -1;
  if (a.minus == b.plus) a.minus = b.plus = -1;
  if (std::min(a.plus, b.plus) >= 0 || std::min(a.minus, b.minus) >= 0) return {};
  return Difference{std::max(a.plus, b.plus), std::max(a.minus, b.minus), a.offset + b.offset};
}

}  // namespace

Reducer::Reducer(const Instance& instance, const std::vector<char>& is_symbol)
    : network_(instance.network),
      own_nodes_(instance.original.network.nodes.size()),
      is_symbol_(is_symbol),
      memo_(network_.nodes.size()),
      values_(network_.nodes.size()) {}

Form Reducer::remembered(int32_t id) {
  ++work;
  const Range range = network_.bounds[id];
  Form result;
  if (is_symbol_[id])
    result = single({id});
  else if (range.fixed())
    result = constant(range.low);
  else if (depth_ < kDeepest)
    ++depth_, result = expand(id), --depth_;
  return assume(id, result), result;
}

Form Reducer::single(Difference difference) {
  if (difference.plus == difference.minus) return constant(difference.offset);
  terms_.push_back(difference);
  return {Form::Greatest, int32_t(terms_.size()) - 1, 1};
}

Form Reducer::add(Form a, Form b) {
  if (a.kind == Form::Unknown || b.kind == Form::Unknown) return {};
  if (a.is_constant()) std::swap(a, b);
  if (a.is_constant()) return constant(a.value + b.value);
  if (b.is_constant() && b.value == 0) return a;
  const Form::Kind kind = a.count > 1 || b.is_constant() ? a.kind : b.kind;
  if (!is_a(b, kind) || (a.count > 1 && b.count > 1 && a.count * b.count > kMostProducts)) return {};
  const auto first = int32_t(terms_.size());
  for (int32_t i = 0; i < a.count; ++i)
    for (int32_t j = 0; j < std::max(1, b.count); ++j) {
      const auto both =
          sum_of(terms_[a.first + i], b.is_constant() ? Difference{-1, -1, b.value} : terms_[b.first + j]);
      if (!both) return {};
      terms_.push_back(*both);
    }
  const auto count = int32_t(terms_.size()) - first;
  return count == 1 && terms_.back().plus == terms_.back().minus ? constant(terms_.back().offset)
                                                                 : Form{kind, first, count};
}

Form Reducer::times(Form form, Int weight) {
  if (weight == 0 || form.is_constant()) return constant(form.value * weight);
  if (weight == 1 || form.kind == Form::Unknown) return form;
  if (weight != -1) return {};
  const auto first = int32_t(terms_.size());
  for (int32_t i = 0; i < form.count; ++i) terms_.push_back(-terms_[form.first + i]);
  return {form.count > 1 && form.kind == Form::Greatest ? Form::Least : Form::Greatest, first, form.count};
}

Form Reducer::extreme(Form a, Form b, Form::Kind kind) {
  const auto better = [&](Int x, Int y) { return kind == Form::Greatest ? std::max(x, y) : std::min(x, y); };
  if (a.is_constant() && b.is_constant()) return constant(better(a.value, b.value));
  if (a.kind == Form::Unknown || b.kind == Form::Unknown || !is_a(a, kind) || !is_a(b, kind)) return {};
  const auto first = int32_t(terms_.size());
  for (Form part : {a, b})
    for (int32_t i = 0; i < std::max(1, part.count); ++i) {
      const Difference term = part.is_constant() ? Difference{-1, -1, part.value} : terms_[part.first + i];
      const auto same = std::find_if(terms_.begin() + first, terms_.end(), [&](const Difference& other) {
        return other.plus == term.plus && other.minus == term.minus;
      });
      if (same == terms_.end())
        terms_.push_back(term);
      else
        same->offset = better(same->offset, term.offset);
    }
  const auto count = int32_t(terms_.size()) - first;
  work += count * count / 8;
  return {count == 1 ? Form::Greatest : kind, first, count};
}

bool Reducer::is_clamp(int32_t id, int32_t operand) const {
  return (id < network_.decisions || size_t(id) >= own_nodes_) &&
         network_.nodes[operand].op == Op::Constant &&
         (network_.nodes[id].op == Op::Least ? network_.nodes[id].count == 2 : drops_floors);
}

Form Reducer::of_extreme(int32_t id) {
  constexpr int32_t kMostOperands = 300;
  const Node& node = network_.nodes[id];
  const Form::Kind kind = node.op == Op::Least ? Form::Least : Form::Greatest;
  const Int decisive = node.op == Op::Least ? network_.bounds[id].low : network_.bounds[id].high;
  if (node.count > kMostOperands) return {};
  std::optional<Form> result;
  for (bool clamps : {false, true})
    for (const Operand& item : network_.operands_of(node)) {
      if (is_clamp(id, item.node) != clamps || (clamps && result && !result->is_constant())) continue;
      const Form own = form(item.node);
      if (own.is_constant() && own.value == decisive && !clamps) return own;
      result = result ? extreme(*result, own, kind) : own;
    }
  return *result;
}

Form Reducer::expand(int32_t id) {
  const Node& node = network_.nodes[id];
  switch (node.op) {
    case Op::Decision:
    case Op::Hull:
    case Op::Scatter:
    case Op::Bucket:
    case Op::Recurrence:
    case Op::Recurrent: return {};
    case Op::Least:
    case Op::Greatest: return of_extreme(id);
    case Op::Sum: {
      Form total = constant(node.k);
      for (const Operand& item : network_.operands_of(node))
        if (item.weight != 0 &&
            (total = add(total, times(form(item.node), item.weight))).kind == Form::Unknown)
          break;
      return total;
    }
    case Op::Product: {
      const Form a = form(node.a), b = form(node.b);
      return a.is_constant() ? times(b, a.value) : b.is_constant() ? times(a, b.value) : Form{};
    }
    case Op::Excess: {
      const Form low = add(form(node.a), constant(node.k));
      return extreme(add(low, times(form(node.b), -1)), constant(0), Form::Greatest);
    }
    case Op::If: {
      const Form test = form(node.c);
      return test.is_constant() ? form(test.value ? node.a : node.b) : Form{};
    }
    default: break;
  }
  for (int32_t place = 0; place < 3 + node.count; ++place) {
    const int32_t input = network_.input(node, place);
    if (input < 0 || (node.op == Op::Element && place == 2)) continue;
    const Form own = form(input);
    if (!own.is_constant() || (node.count > 0 && !network_.bounds[input].holds(own.value))) return {};
    values_[input] = own.value;
  }
  if (node.op != Op::Element) return constant(compute(network_, node, values_.data()));
  const int32_t chosen = network_.selected(node, values_.data());
  return chosen < 0 ? constant(0) : form(chosen);
}

}  // namespace noodle
