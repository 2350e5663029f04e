#include "model/encoder.hpp"

#include <charconv>

#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr int kDeepest = 150;
constexpr size_t kLongestInlined = 200;

void append(std::string& text, Int number) {
  char digits[24];
  text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

std::string terms_of(const Affine& sum) {
  if (sum.terms.empty()) return "";
  std::string text = "vars:[";
  for (const auto& term : sum.terms) append(text, term.first), text += ',';
  text.back() = ']';
  text += "coeffs:[";
  for (const auto& term : sum.terms) append(text, term.second), text += ',';
  text.back() = ']';
  return text;
}

std::string domain_of(std::span<const Range> runs) {
  Values ends;
  for (Range run : runs) ends.insert(ends.end(), {run.low, run.high});
  return Encoder::field("domain", ends);
}

// Puts back what an exception would leave half done.
struct Descent {
  Descent(int& of, std::vector<Literal>& conditions, bool clear)
      : depth(++of), when(conditions), outer(conditions) {
    if (clear) when.clear();
  }
  ~Descent() { --depth, when = std::move(outer); }
  int& depth;
  std::vector<Literal>& when;
  std::vector<Literal> outer;
};

}  // namespace

Affine& Affine::add(const Affine& other, Int weight) {
  if (weight == 0) return *this;
  constant += weight * other.constant;
  for (const auto& [variable, own] : other.terms) terms.emplace_back(variable, weight * own);
  return *this;
}

Encoder::Encoder(const Network& of, const Range* ranges, const Range* implied, size_t most_bytes)
    : network(of), reach(ranges), implied_(implied), most_bytes_(most_bytes) {
  variable(exactly(1));
}

std::string Encoder::field(const char* name, const Affine& sum) {
  std::string text = name;
  text.append("{").append(terms_of(sum));
  if (sum.constant != 0) text += "offset:", append(text, sum.constant);
  return text + "}";
}

std::string Encoder::field(const char* name, std::span<const Int> numbers) {
  std::string text = name + std::string(":[");
  for (Int number : numbers) append(text, number), text += ',';
  if (!numbers.empty()) text.pop_back();
  return text + "]";
}

std::string Encoder::simple_fields(const char* name, const Node& node) {
  std::string text;
  for (const Operand& item : network.operands_of(node)) text += field(name, simple(item.node));
  return text;
}

Affine Encoder::variable(Range domain) {
  variables_ += "variables{" + domain_of({&domain, 1}) + "}\n";
  domains_.push_back(domain);
  members_.push_back(nullptr);
  return {0, {{int32_t(domains_.size()) - 1, 1}}};
}

int32_t Encoder::declare(int32_t decision, const Members* members) {
  const Range whole = reach[decision];
  std::vector<Range> runs;
  for (Range run : members ? members->runs() : std::vector{whole})
    if (overlap(run, whole).size() > 0) runs.push_back(overlap(run, whole));
  variables_ += "variables{" + domain_of(runs) + "}\n";
  domains_.push_back(whole);
  members_.push_back(members);
  const int32_t own = int32_t(domains_.size()) - 1;
  if (!whole.fixed()) values_[decision] = {0, {{own, 1}}};
  return own;
}

// Those that are mostly tested for equality or looked up. One Boolean for each gives a far better relaxation.
void Encoder::declare_labels(int32_t decision) {
  constexpr Int kMostLabels = 40;
  const Range range = reach[decision];
  if (range.size() < 3 || range.size() > kMostLabels) return;
  Int uses = 0;
  for (const Edge& edge : network.readers_of(decision)) {
    const Op op = network.nodes[edge.node].op;
    uses += edge.kind == Edge::Test ? 1 : op == Op::Lookup || op == Op::Cardinality ? kMostLabels : 0;
  }
  if (2 * uses < range.size()) return;
  Affine link = value(decision);
  const int32_t own = link.terms[0].first;
  Values literals;
  for (Int label = range.low; label <= range.high; ++label) {
    if (!may_be(decision, label)) continue;
    labels_[own].emplace_back(label, Literal(literals.emplace_back(boolean())));
    link.add(number(Literal(literals.back())), range.low - label);
  }
  post("exactly_one", field("literals", literals));
  linear(link, exactly(range.low));
}

const Encoder::Labels* Encoder::labels(const Affine& sum) const {
  if (sum.terms.size() != 1 || sum.constant != 0 || sum.terms[0].second != 1) return nullptr;
  const auto found = labels_.find(sum.terms[0].first);
  return found == labels_.end() ? nullptr : &found->second;
}

Literal Encoder::by_labels(const Labels& all, Range wanted) {
  Values inside, outside;
  for (const auto& [label, literal] : all) (wanted.holds(label) ? inside : outside).push_back(literal);
  if (inside.size() == 1 || outside.size() == 1) return Literal(inside.size() == 1 ? inside[0] : ~outside[0]);
  const Literal own = boolean();
  outside.push_back(own);
  post("exactly_one", field("literals", outside));
  return own;
}

void Encoder::post(const std::string& kind, const std::string& fields) {
  constraints_.append("constraints{").append(kind).append("{").append(fields).append("}}\n");
  ++posted_;
  if (constraints_.size() + variables_.size() > most_bytes_) throw TooLarge();
}

void Encoder::post_enforced(const std::string& kind, const std::string& fields) {
  if (std::ranges::count(when, ~kTrue)) return;
  Values conditions(when.begin(), when.end());
  std::erase(conditions, kTrue);
  post(conditions.empty() ? kind : field("enforcement_literal", conditions) + kind, fields);
}

void Encoder::clause(std::vector<Literal> literals) {
  if (std::ranges::count(literals, kTrue)) return;
  std::erase(literals, ~kTrue);
  post_enforced("bool_or", field("literals", Values(literals.begin(), literals.end())));
}

Range Encoder::range(const Affine& sum) const {
  Wide low = sum.constant, high = sum.constant;
  for (const auto& [variable, weight] : sum.terms) {
    const Range own = domains_[variable];
    low += Wide(weight) * (weight < 0 ? own.high : own.low);
    high += Wide(weight) * (weight < 0 ? own.low : own.high);
  }
  if (low < -kLargest || high > kLargest) throw Unsupported();
  return {Int(low), Int(high)};
}

void Encoder::linear(const Affine& sum, std::span<const Range> runs) {
  const Range whole = range(sum);
  std::vector<Range> left;
  for (Range run : runs) {
    if (run.covers(whole)) return;
    if (const Range part = overlap(run, whole); part.size() > 0)
      left.push_back(part + exactly(-sum.constant));
  }
  if (left.empty()) return clause({});
  post_enforced("linear", terms_of(sum) + domain_of(left));
}

Affine Encoder::number(Literal literal) const {
  if (literal == kTrue || literal == ~kTrue) return {literal == kTrue};
  return literal >= 0 ? Affine{0, {{literal, 1}}} : Affine{1, {{~literal, -1}}};
}

Literal Encoder::lies_in(const Affine& sum, Range wanted) {
  const Range whole = range(sum);
  wanted = overlap(wanted, whole);
  if (wanted == whole || wanted.size() == 0) return wanted == whole ? kTrue : ~kTrue;
  Literal* known = nullptr;
  if (sum.terms.size() == 1) {
    const auto [variable, weight] = sum.terms[0];
    const Range own = divided(wanted + exactly(-sum.constant), weight), domain = domains_[variable];
    if (own.size() == 0 || (members_[variable] && members_[variable]->from(own.low) > own.high))
      return ~kTrue;
    if (domain == Range{0, 1}) return own.low ? variable : ~variable;
    if (own.low == domain.low) return ~lies_in({0, {{variable, 1}}}, {own.high + 1, domain.high});
    const auto [slot, fresh] = tests_.try_emplace({variable, own.low, own.high});
    if (!fresh) return slot->second;
    known = &slot->second;
    if (const auto all = labels_.find(variable); all != labels_.end())
      return *known = by_labels(all->second, own);
  }
  const Literal literal = boolean();
  if (known) *known = literal;
  const Descent descent(depth_, when, true);
  under(literal, [&] { linear(sum, wanted); });
  under(~literal, [&] { linear(sum, std::array{at_most(wanted.low - 1), at_least(wanted.high + 1)}); });
  return literal;
}

Affine Encoder::simple(const Affine& sum) {
  if (sum.terms.size() <= 1) return sum;
  const Descent descent(depth_, when, true);
  const Affine own = variable(range(sum));
  linear(sum - own, exactly(0));
  return own;
}

Affine Encoder::greatest(const std::vector<Affine>& items, Range domain) {
  const Affine result = variable(domain);
  std::string fields = field("target", result);
  for (const Affine& item : items) fields += field("exprs", item);
  post("lin_max", fields);
  return result;
}

Int Encoder::interval(int32_t start, int32_t size, Literal present) {
  const Affine from = simple(start), length = simple(size);
  const std::string fields =
      field("start", from) + field("end", simple(from + length)) + field("size", length);
  const Descent descent(depth_, when, true);
  under(present, [&] { post_enforced("interval", fields); });
  return posted_ - 1;
}

// Where the two do not meet there is no solution, which value() then says.
Range Encoder::range(int32_t node) const {
  const Range both = overlap(reach[node], implied_[node]);
  return both.size() > 0 ? both : reach[node];
}

bool Encoder::may_be(int32_t node, Int number) const {
  const auto known = values_.find(node);
  const bool is_declared = network.is_free(node) && known != values_.end() && !known->second.terms.empty();
  const Members* members = is_declared ? members_[known->second.terms[0].first] : nullptr;
  return range(node).holds(number) && (!members || members->holds(number));
}

// A chain of derived variables can be as long as the instance, so past some depth inputs go first.
void Encoder::encode_deep(int32_t root) {
  const int outer = std::exchange(depth_, 0);
  for (std::vector<int32_t> stack{root}; !stack.empty();) {
    const int32_t id = stack.back();
    const size_t waiting = stack.size();
    if (!is_known(id))
      network.each_input(network.nodes[id], [&](int32_t input) {
        if (!is_known(input)) stack.push_back(input);
      });
    if (stack.size() > waiting) continue;
    stack.pop_back();
    const Op op = network.nodes[id].op;
    if (op == Op::Hull || op == Op::Scatter || op == Op::Item)
      values_[id] = {};
    else
      value(id);
  }
  depth_ = outer;
}

const Affine& Encoder::value(int32_t node) {
  if (const auto known = values_.find(node); known != values_.end()) return known->second;
  if (reach[node].fixed()) return values_[node] = {reach[node].low};
  const Descent descent(depth_, when, true);
  if (depth_ > kDeepest) return encode_deep(node), values_.at(node);
  Affine result = operation(network.nodes[node]).encode(*this, node);
  linear(result, overlap(reach[node], implied_[node]));
  const size_t terms = result.terms.size();
  if (terms > 2 && network.nodes[node].op == Op::Sum &&
      (terms > kLongestInlined || network.readers_of(node).size() > 1)) {
    const Affine own = variable(range(node));
    linear(result - own, exactly(0));
    result = own;
  }
  return values_[node] = std::move(result);
}

void Encoder::require(int32_t node, Range wanted) {
  if (wanted.covers(reach[node])) return;
  wanted = overlap(wanted, reach[node]);
  if (wanted.size() == 0) return clause({});
  const Descent descent(depth_, when, false);
  const Node& own = network.nodes[node];
  const bool has_own_way = depth_ <= kDeepest && !values_.contains(node);
  if (!has_own_way || !operation(own).enforce(*this, own, wanted)) linear(value(node), wanted);
}

void Encoder::advise(const Branching& branching) {
  std::string fields;
  for (int32_t node : branching.nodes)
    if (const auto known = values_.find(node); known != values_.end() && known->second.terms.size() == 1)
      fields += field("exprs", known->second);
  if (!fields.empty())
    advice_ += "search_strategy{" + fields + "variable_selection_strategy:" + branching.variable_rule +
               " domain_reduction_strategy:" + branching.value_rule + "}\n";
}

std::string Encoder::finish(const Affine* minimised, const std::vector<std::pair<int32_t, Int>>& hint) {
  std::string text = std::move(variables_) + constraints_ + advice_;
  if (minimised && !minimised->terms.empty()) text += "objective{" + terms_of(*minimised) + "}\n";
  Values variables, values;
  for (const auto& [variable, value] : hint) variables.push_back(variable), values.push_back(value);
  if (!hint.empty()) text += "solution_hint{" + field("vars", variables) + field("values", values) + "}\n";
  return text;
}

}  // namespace noodle
