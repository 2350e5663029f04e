// Grounding of expressions into nodes. Whatever parameters decide is worked out on the spot.
#include <algorithm>
#include <utility>

#include "model/grounder.hpp"
#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr size_t kMostNodes = 30'000'000, kMostOperands = 60'000'000;
constexpr Int kMostSteps = 500'000'000;

bool is_symmetric(const Table& table) {
  if (table.axes.size() != 2 || table.axes[0].range != table.axes[1].range) return false;
  const Int stride = table.axes[0].stride;
  for (Int i = 0; i < table.axes[0].range.size(); ++i)
    for (Int j = 0; j < i; ++j)
      if (table.cells[i * stride + j] != table.cells[j * stride + i]) return false;
  return true;
}

bool has_index_of_loop(const Term& term) {
  return term.text == "local" || std::ranges::any_of(term.items, has_index_of_loop);
}

bool is_fixed_range(const Term& generator) { return generator.text == "in" && !has_index_of_loop(generator); }

}  // namespace

Int Grounder::checked(Wide x) const {
  if (x < -kLargest || x > kLargest) refuse("a number overflows 64-bit arithmetic (its limit is 2^61)");
  return Int(x);
}

int32_t Grounder::make(Node node, std::span<const Operand> operands) {
  if (network_.nodes.size() >= kMostNodes || network_.operands.size() + operands.size() > kMostOperands)
    refuse(
        "the model grounds to more than 30 million expressions; a global constraint such as "
        "all_different is far smaller than its pairs");
  if (!operands.empty()) {
    node.first = int32_t(network_.operands.size());
    node.count = int32_t(operands.size());
    network_.operands.insert(network_.operands.end(), operands.begin(), operands.end());
  }
  if (network_.nodes.size() % 65536 == 65535 && std::chrono::steady_clock::now() > deadline_)
    throw OutOfTime();
  network_.nodes.push_back(node);
  origins_.push_back(origin_);
  return int32_t(network_.nodes.size()) - 1;
}

int32_t Grounder::node_of(Ground x) {
  if (!x.known()) return x.node;
  const auto [slot, fresh] = constants_.try_emplace(x.value);
  if (fresh) slot->second = make({.op = Op::Constant, .k = x.value});
  return slot->second;
}

Ground Grounder::binary(Op op, Ground a, Ground b, Int k) {
  if ((op == Op::Divide || op == Op::Modulo) && b.known() && b.value == 0) refuse("division by zero");
  if (!a.known() || !b.known()) return {0, make({.op = op, .a = node_of(a), .b = node_of(b), .k = k})};
  const Int inputs[] = {a.value, b.value};
  return {checked(compute(network_, {.op = op, .a = 0, .b = 1, .k = k}, inputs))};
}

Ground Grounder::choice(Ground test, Ground yes, Ground no) {
  return {0, make({.op = Op::If, .a = node_of(yes), .b = node_of(no), .c = test.node})};
}

Ground Grounder::over(Node node, const std::vector<Ground>& items) {
  std::vector<Operand> operands;
  for (Ground item : items) operands.push_back({node_of(item), 1});
  return {0, make(node, operands)};
}

Ground Grounder::total(const Linear& sum) {
  if (sum.operands.empty()) return {sum.constant};
  if (sum.constant == 0 && sum.operands.size() == 1 && sum.operands[0].weight == 1)
    return {0, sum.operands[0].node};
  return {0, make({.op = Op::Sum, .k = sum.constant}, sum.operands)};
}

Ground Grounder::total(const std::vector<Ground>& items) {
  Linear sum;
  for (Ground item : items) add(sum, item, 1);
  return total(sum);
}

void Grounder::add(Linear& sum, Ground x, Int weight) {
  if (x.known())
    sum.constant = checked(sum.constant + Wide(x.value) * weight);
  else if (sum.operands.size() < kMostOperands)
    sum.operands.push_back({x.node, weight});
  else
    refuse("a sum has more than 60 million terms");
}

void Grounder::add(Linear& sum, const Term& term, Int weight) {
  if (term.text == "+" || term.text == "-") {
    add(sum, term[0], weight);
    add(sum, term[1], term.text == "+" ? weight : -weight);
  } else if (term.text == "sum") {
    each_item(term[0], [&](const Term& item) { add(sum, item, weight); });
  } else if (term.text == "*") {
    const Ground a = expression(term[0]), b = expression(term[1]);
    if (a.known())
      add(sum, b, checked(Wide(a.value) * weight));
    else if (b.known())
      add(sum, a, checked(Wide(b.value) * weight));
    else
      add(sum, binary(Op::Product, a, b), weight);
  } else {
    add(sum, expression(term), weight);
  }
}

void Grounder::generate(const Term& generators, size_t at, const std::function<void()>& visit) {
  if (at == generators.items.size()) return visit();
  const Term& generator = generators[at];
  if (generator.text == "where") {
    if (number(generator[0])) generate(generators, at + 1, visit);
    return;
  }
  const Range range{number(generator[1]), number(generator[2])};
  // Counting the fixed ranges within as well refuses at once what would take a minute to reach.
  double sure = double(range.size());
  for (size_t i = at + 1; sure > 0 && i < generators.items.size() && is_fixed_range(generators[i]); ++i)
    sure *= double(Range{number(generators[i][1]), number(generators[i][2])}.size());
  if ((steps_ += range.size()) > kMostSteps || sure > double(kMostSteps))
    refuse("the model's loops take more than 500 million steps");
  for (Int index = range.low; index <= range.high; ++index) {
    locals_.emplace_back(&generator[0].text, Ground{index});
    generate(generators, at + 1, visit);
    locals_.pop_back();
  }
}

void Grounder::each_item(const Term& list, const std::function<void(const Term&)>& visit) {
  if (list.text == "for") return generate(list[0], 0, [&] { visit(list[1]); });
  for (const Term& item : list[0].items) visit(item);
}

std::vector<Ground> Grounder::list(const Term& term) {
  std::vector<Ground> items;
  each_item(term, [&](const Term& item) {
    if (items.size() >= kMostOperands) refuse("a list has more than 60 million items");
    items.push_back(expression(item));
  });
  return items;
}

Int Grounder::number(const Term& term) {
  const Ground x = expression(term);
  if (!x.known()) refuse("a variable stands where only parameters may");
  return x.value;
}

Values Grounder::numbers(const Term& term) {
  Values values;
  each_item(term, [&](const Term& item) { values.push_back(number(item)); });
  return values;
}

int32_t Grounder::access(const Index& a, const Index& b, const Table* table, const std::string& name) {
  const Access wanted{a.axis, b.axis, table, name};
  const auto known = std::ranges::find(network_.accesses, wanted);
  if (known != network_.accesses.end()) return int32_t(known - network_.accesses.begin());
  network_.accesses.push_back(wanted);
  return int32_t(network_.accesses.size()) - 1;
}

int32_t Grounder::whole_array(const Array& array) {
  if (const auto known = hulls_.find(array.first); known != hulls_.end()) return known->second;
  std::vector<Operand> elements;
  for (int32_t i = 0; i < array.size; ++i) elements.push_back({array.first + i, 1});
  return hulls_[array.first] = make({.op = Op::Hull}, elements);
}

// A quadratic sum reads each pair of a symmetric table twice; one node for both halves its cost.
int32_t Grounder::shared_lookup(const Table& table, Index a, Index b, Int offset) {
  const auto [known, fresh] = symmetric_.try_emplace(&table);
  if (fresh) known->second = is_symmetric(table);
  if (known->second && a.node > b.node) std::swap(a.node, b.node);
  const int32_t detail = access(a, b, &table, table.name);
  const auto [slot, is_new] = lookups_.try_emplace({detail, a.node, b.node, offset, origin_.guarded});
  if (is_new)
    slot->second = make({.op = Op::Lookup, .a = a.node, .b = b.node, .detail = detail, .k = offset});
  return slot->second;
}

Ground Grounder::element(const Term& term) {
  const std::string& name = term[0].text;
  const Table* source = term.text == "parameter" ? &table(name) : nullptr;
  const Array* array = source ? nullptr : &network_.arrays[arrays_.at(name)];
  const std::vector<Axis>& axes = source ? source->axes : array->axes;
  const bool is_metric = source && source->metric;
  Int offset = source ? 0 : array->first;
  std::vector<Index> open;
  Ground indices[2];
  for (size_t i = 0; i < axes.size(); ++i) {
    const Ground index = indices[i % 2] = expression(term[1][i]);
    const Range range = axes[i].range;
    if (!index.known())
      open.push_back({index.node, axes[i]});
    else if (range.holds(index.value))
      offset += (index.value - range.low) * axes[i].stride;
    else
      refuse("the index " + std::to_string(index.value) + " of " + name + " lies outside " +
             std::to_string(range.low) + ".." + std::to_string(range.high));
  }
  if (open.empty() && is_metric) return {(*source->metric)(offset / axes[0].stride, offset % axes[0].stride)};
  if (open.empty()) return source ? Ground{source->cells[offset]} : Ground{0, int32_t(offset)};
  if (is_metric) open = {{node_of(indices[0]), axes[0]}, {node_of(indices[1]), axes[1]}};
  if (open.size() == 1) open.push_back({node_of({}), {{0, 0}, 0}});
  while (open.size() > 2) {
    const Index b = open.back(), a = open[open.size() - 2];
    const Int last = (a.axis.range.size() - 1) * a.axis.stride + (b.axis.range.size() - 1) * b.axis.stride;
    open.pop_back();
    open.back() = {make({.op = Op::Position, .a = a.node, .b = b.node, .detail = access(a, b, source, name)}),
                   {{0, last}, 1}};
  }
  if (source && !is_metric && open[1].axis.stride != 0)
    return {0, shared_lookup(*source, open[0], open[1], offset)};
  return {0, make({.op = is_metric ? Op::Distance
                         : source  ? Op::Lookup
                                   : Op::Element,
                   .a = open[0].node,
                   .b = open[1].node,
                   .c = source ? -1 : whole_array(*array),
                   .detail = access(open[0], open[1], source, name),
                   .k = offset})};
}

Ground Grounder::element_at(const Array& array, Ground index) {
  const Index a{node_of(index), array.axes[0]}, b{node_of({}), {{0, 0}, 0}};
  return {0, make({.op = Op::Element,
                   .a = a.node,
                   .b = b.node,
                   .c = whole_array(array),
                   .detail = access(a, b, nullptr, array.name),
                   .k = array.first})};
}

Ground Grounder::nth(const Term& term) {
  const Int wanted = number(term[0]);
  const Term& items = term[1];
  Int length = 0;
  Ground found;
  if (items.text == "list") {
    length = Int(items[0].items.size());
    if (1 <= wanted && wanted <= length) found = expression(items[0][wanted - 1]);
  } else {
    each_item(items, [&](const Term& item) {
      if (++length == wanted) found = expression(item);
    });
  }
  if (wanted < 1 || wanted > length)
    refuse("nth asks for item " + std::to_string(wanted) + " of a list of " + std::to_string(length));
  return found;
}

Ground Grounder::truth(Ground x) {
  const Op op = x.known() || x.node < network_.variables ? Op::Constant : network_.nodes[x.node].op;
  return op == Op::Equal || op == Op::NotEqual || op == Op::AtMost ? x : binary(Op::NotEqual, x, {});
}

Ground Grounder::guarded(const Term& term, Ground (Grounder::*ground)(const Term&)) {
  const bool outer = std::exchange(origin_.guarded, true);
  const Ground result = (this->*ground)(term);
  origin_.guarded = outer;
  return result;
}

Ground Grounder::logic(const Term& term) {
  const std::string& op = term.text;
  const Ground left = condition(term[0]);
  if (op == "not") return binary(Op::Equal, left, {});
  if (op == "if") {
    if (left.known()) return guarded(term[left.value ? 1 : 2], &Grounder::expression);
    const Ground yes = guarded(term[1], &Grounder::expression);
    return choice(left, yes, guarded(term[2], &Grounder::expression));
  }
  if (left.known() && left.value && op == "implies") return guarded(term[1], &Grounder::condition);
  if (left.known()) return bool(left.value) == (op == "or") ? Ground{op != "and"} : condition(term[1]);
  if (op == "implies") return binary(Op::AtMost, left, guarded(term[1], &Grounder::condition));
  return binary(Op::AtMost, {op == "and" ? 2 : 1}, total({left, condition(term[1])}));
}

Ground Grounder::aggregate(const Term& term) {
  const std::string& op = term.text;
  std::vector<Ground> items = list(term[0]);
  if (op == "count" || op == "forall" || op == "exists") {
    for (Ground& item : items) item = truth(item);
    if (op == "count") return total(items);
    return binary(Op::AtMost, {op == "forall" ? Int(items.size()) : 1}, total(items));
  }
  if (op != "min" && op != "max" && op != "count_distinct") refuse("unknown form " + op);
  if (items.empty() && op != "count_distinct") refuse(op + " of an empty list");
  if (!std::ranges::all_of(items, &Ground::known)) {
    if (op == "count_distinct")
      return over({.op = Op::CountDistinct, .detail = network_.add_detail(Quotas{})}, items);
    return over({.op = op == "min" ? Op::Least : Op::Greatest}, items);
  }
  std::ranges::sort(items, {}, &Ground::value);
  if (op != "count_distinct") return op == "min" ? items.front() : items.back();
  return {std::ranges::unique(items, {}, &Ground::value).begin() - items.begin()};
}

Ground Grounder::expression(const Term& term) {
  if (term.is_number) return {checked(term.number)};
  const std::string_view op = term.text;
  if (op == "local") {
    for (auto local = locals_.rbegin(); local != locals_.rend(); ++local)
      if (*local->first == term[0].text) return local->second;
    refuse("the index " + term[0].text + " is not bound");
  }
  if (op == "parameter" || op == "variable") return element(term);
  if (op == "+" || op == "-" || op == "*" || op == "sum") {
    Linear sum;
    add(sum, term, 1);
    return total(sum);
  }
  if (op == "if" || op == "and" || op == "or" || op == "implies" || op == "not") return logic(term);
  if (op == "nth") return nth(term);
  if (op == "sum_by") return sum_by(term);
  if (op == "abs") return binary(Op::Gap, expression(term[0]), {});
  if (term.items.size() == 1) return aggregate(term);
  const Ground a = expression(term[0]), b = expression(term[1]);
  if (op == "div" || op == "mod") return binary(op == "div" ? Op::Divide : Op::Modulo, a, b);
  if (op == "=" || op == "\\=") return binary(op == "=" ? Op::Equal : Op::NotEqual, a, b);
  if (op == "<" || op == "=<") return binary(Op::AtMost, a, b, op == "<");
  if (op == ">" || op == ">=") return binary(Op::AtMost, b, a, op == ">");
  refuse("unknown form " + term.text);
}

}  // namespace noodle
