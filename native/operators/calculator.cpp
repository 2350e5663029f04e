#include "operators/calculator.hpp"

#include <utility>

#include "model/term.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

using enum Calculation::Kind;

[[noreturn]] void malformed(const std::string& what) {
  throw std::invalid_argument("malformed operator: " + what);
}

struct Builder {
  const Network& network;
  std::span<const int32_t> registers;
  std::vector<Calculation>& calculations;

  Calculation with_parts(Calculation calculation, const std::vector<Term>& parts) {
    calculation.first = int32_t(calculations.size());
    calculation.count = int32_t(parts.size());
    calculations.resize(calculations.size() + parts.size());
    for (int32_t i = 0; i < calculation.count; ++i) {
      const Calculation part = built(parts[i]);
      calculations[calculation.first + i] = part;
    }
    return calculation;
  }

  Calculation element(const Term& term) {
    const std::string& name = term[0].text;
    const auto indexed = [&](Calculation calculation, const std::vector<Axis>& axes) {
      if (axes.size() != term[1].items.size()) malformed("the wrong number of indices for " + name);
      calculation.axes = axes.data();
      return with_parts(calculation, term[1].items);
    };
    if (term.text == "parameter") {
      const auto found = std::ranges::find(network.tables, name, &Table::name);
      if (found == network.tables.end()) malformed("no parameter " + name);
      return indexed({.kind = (*found)->metric ? Distance : Cell, .table = found->get()}, (*found)->axes);
    }
    const auto array = std::ranges::find(network.arrays, name, &Array::name);
    if (array == network.arrays.end()) malformed("no variable " + name);
    return indexed({.kind = array->domain >= 0 ? Decision : Derived, .k = array->first}, array->axes);
  }

  Calculation built(const Term& term) {
    // With the number of parts, or 0 for a list of them.
    static const std::map<std::string, std::pair<Calculation::Kind, size_t>> functions{
        {"if", {If, 3}},      {"implies", {Implies, 2}}, {"abs", {Abs, 1}},
        {"not", {Not, 1}},    {"+", {Add, 2}},           {"-", {Subtract, 2}},
        {"*", {Multiply, 2}}, {"div", {Divide, 2}},      {"mod", {Modulo, 2}},
        {"=", {Equal, 2}},    {"\\=", {NotEqual, 2}},    {"<", {Less, 2}},
        {"=<", {AtMost, 2}},  {">", {Greater, 2}},       {">=", {AtLeast, 2}},
        {"and", {All, 2}},    {"or", {Any, 2}},          {"sum", {Sum, 0}},
        {"min", {Least, 0}},  {"max", {Greatest, 0}},    {"forall", {All, 0}},
        {"exists", {Any, 0}}, {"count", {Count, 0}},     {"count_distinct", {CountDistinct, 0}}};
    if (term.is_number) return {.kind = Number, .k = term.number};
    if (term.text == "parameter" || term.text == "variable") return element(term);
    if (term.text == "local") {
      const auto at = size_t(term[0].number);
      if (at >= registers.size() || registers[at] < 0) malformed("an input is unbound");
      return {.kind = Register, .k = registers[at]};
    }
    const auto function = functions.find(term.text);
    if (function == functions.end()) malformed("unknown form " + term.text);
    const auto [kind, parts] = function->second;
    if (parts ? term.items.size() != parts : term[0].text != "list") malformed("the parts of " + term.text);
    return with_parts({.kind = kind}, parts ? term.items : term[0][0].items);
  }
};

}  // namespace

int32_t add_calculation(const Network& network, const Term& expression, std::span<const int32_t> registers,
                        std::vector<Calculation>& calculations) {
  const Calculation root = Builder{network, registers, calculations}.built(expression);
  calculations.push_back(root);
  return int32_t(calculations.size()) - 1;
}

Calculator::Calculator(Machine& machine) : machine_(machine) {}

inline Int Calculator::derived(int32_t variable) {
  const Int* live = machine_.state.evaluate().values();
  Memory& memory = machine_.state.writes() == 0 ? committed_ : pending_;
  if (!memory.values) memory.values.emplace(machine_.state.network);
  if (std::exchange(memory.state, machine_.state.version()) != machine_.state.version())
    memory.values->forget();
  const Int result = memory.values->value(variable, live);
  machine_.steps += std::exchange(memory.values->work, 0);
  return result;
}

inline Int Calculator::element(const Calculation& calculation) {
  Int at = calculation.k;
  for (int32_t i = 0; i < calculation.count; ++i) {
    const Axis& axis = calculation.axes[i];
    const Int index = value(calculations_[calculation.first + i]);
    if (!axis.range.holds(index)) return fail();
    at += (index - axis.range.low) * axis.stride;
  }
  switch (calculation.kind) {
    case Cell: return calculation.table->cells[at];
    case Decision: return machine_.state.values()[at];
    case Derived: return derived(int32_t(at));
    default:
      return (*calculation.table->metric)(at / calculation.axes[0].stride, at % calculation.axes[0].stride);
  }
}

inline Int Calculator::binary(Calculation::Kind kind, Int a, Int b) {
  Int result;
  switch (kind) {
    case Add: return __builtin_add_overflow(a, b, &result) ? fail() : result;
    case Subtract: return __builtin_sub_overflow(a, b, &result) ? fail() : result;
    case Multiply: return __builtin_mul_overflow(a, b, &result) ? fail() : result;
    // The processor traps on the lowest integer divided by -1.
    case Divide:
      return b != -1 ? floor_divide(a, b) : __builtin_sub_overflow(0, a, &result) ? fail() : result;
    case Modulo:
      result = b == 0 || b == -1 ? 0 : a % b;
      return result != 0 && (result < 0) != (b < 0) ? result + b : result;
    case Equal: return a == b;
    case NotEqual: return a != b;
    case Less: return a < b;
    case AtMost: return a <= b;
    case Greater: return a > b;
    default: return a >= b;
  }
}

Int Calculator::aggregate(const Calculation& calculation) {
  const std::span parts(calculations_ + calculation.first, size_t(calculation.count));
  if (calculation.kind == Sum) {
    __int128_t sum = 0;
    for (const Calculation& part : parts) sum += value(part);
    return sum == Int(sum) ? Int(sum) : fail();
  }
  if (calculation.kind == Least || calculation.kind == Greatest) {
    if (parts.empty()) return fail();
    Int best = value(parts[0]);
    for (const Calculation& part : parts.subspan(1))
      best = calculation.kind == Least ? std::min(best, value(part)) : std::max(best, value(part));
    return best;
  }
  if (calculation.kind == CountDistinct) {
    const size_t outer = items_.size();
    for (const Calculation& part : parts) items_.push_back(value(part));
    const auto own = items_.begin() + outer;
    std::sort(own, items_.end());
    const Int distinct = std::unique(own, items_.end()) - own;
    items_.resize(outer);
    return distinct;
  }
  Int count = 0;
  for (const Calculation& part : parts) count += value(part) != 0;
  return calculation.kind == All ? count == calculation.count : calculation.kind == Any ? count > 0 : count;
}

Int Calculator::compound(const Calculation& calculation) {
  machine_.steps += calculation.count;
  if (calculation.kind <= Derived) return element(calculation);
  if (calculation.kind >= Sum) return aggregate(calculation);
  const Calculation* parts = calculations_ + calculation.first;
  const Int a = value(parts[0]);
  switch (calculation.kind) {
    case If: return value(parts[a ? 1 : 2]);
    case Implies: return !a || value(parts[1]);
    case Abs: return a < 0 ? binary(Subtract, 0, a) : a;
    case Not: return !a;
    default: return binary(calculation.kind, a, value(parts[1]));
  }
}

}  // namespace noodle
