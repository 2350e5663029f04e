// Grounding of the constraints on sets. In a term, a set is written as its first cell.
#include <algorithm>

#include "evaluation/sets/penalties.hpp"
#include "model/grounder.hpp"

namespace noodle {
namespace {

constexpr size_t kMostGates = 30'000'000, kMostIntersected = 5'000;

Range common_universe(Grounder& grounder, const std::string& name, const std::vector<int32_t>& sets) {
  const Range universe = grounder.network().set_of(sets[0]).universe;
  for (int32_t set : sets)
    if (grounder.network().set_of(set).universe != universe)
      grounder.refuse(name + " needs sets of one universe");
  return universe;
}

// An operand's weight is its place among the rule's cells, from 1.
void post_rule(Grounder& grounder, SetRule rule) {
  Network& network = grounder.network();
  const auto number = int32_t(network.set_rules.size());
  rule.width = int32_t(network.set_of(rule.sets[0]).universe.size());
  rule.constraint = int32_t(network.constraints.size());
  std::vector<Operand> cells;
  for (int32_t index = 0; index < int32_t(rule.sets.size()); ++index) {
    network.sets[network.set_at[rule.sets[index]]].places.push_back({rule.constraint, number, index});
    for (int32_t element = 0; element < rule.width; ++element)
      cells.push_back({rule.sets[index] + element, Int(cells.size()) + 1});
  }
  network.set_rules.push_back(std::move(rule));
  grounder.post({0, grounder.make({.op = Op::OnSets, .detail = number}, cells)});
}

// Formulas are long, so `X in S`, which comes as if(X is in the universe, its cell, 0), takes a short cut.
Ground literal(Grounder& grounder, const Term& term) {
  using namespace std::literals;
  if (term.text != "if"sv || term[1].text != "variable"sv) return grounder.expression(term);
  const Range universe = grounder.array(term[1][0].text).axes.back().range;
  return universe.holds(grounder.number(term[1][1].items.back())) ? grounder.element(term[1]) : Ground{};
}

// Appends the gates, with each literal still naming its cell. True if parameters alone satisfy them.
bool formula(Grounder& grounder, const Term& term, std::vector<Gate>& gates) {
  if (gates.size() > kMostGates) grounder.refuse("a formula grounds to more than 30 million parts");
  const size_t at = gates.size();
  const std::string_view form = term.text;
  bool satisfied = form == "all";
  if (form == "is" || form == "is_not") {
    const Ground cell = literal(grounder, term[0]);
    if (!cell.known()) return gates.push_back({form == "is" ? Gate::In : Gate::Out, cell.node}), false;
    satisfied = (cell.value != 0) == (form == "is");
    gates.push_back({Gate::Any, 0});
  } else if (form == "all") {
    gates.push_back({Gate::All, 0});
    grounder.each_item(term[0], [&](const Term& part) { satisfied &= formula(grounder, part, gates); });
  } else {
    gates.push_back({Gate::Any, 0});
    grounder.each_item(term[0],
                       [&](const Term& part) { satisfied = satisfied || formula(grounder, part, gates); });
  }
  if (satisfied) gates.resize(at + 1), gates[at].kind = Gate::All;
  gates[at].detail = int32_t(gates.size());
  return satisfied;
}

void post_formula(Grounder& grounder, const Term& term) {
  SetRule rule{.kind = SetRule::Formula};
  formula(grounder, term[0], rule.gates);
  for (const Gate& gate : rule.gates)
    if (gate.is_literal()) rule.sets.push_back(grounder.network().owner(gate.detail));
  if (rule.sets.empty()) return grounder.post({formula_penalty(rule.gates, 0, [](Gate) { return Int(0); })});
  std::ranges::sort(rule.sets);
  rule.sets.erase(std::unique(rule.sets.begin(), rule.sets.end()), rule.sets.end());
  const Int width = common_universe(grounder, "mso", rule.sets).size();
  for (Gate& gate : rule.gates) {
    if (!gate.is_literal()) continue;
    const auto set = std::ranges::lower_bound(rule.sets, grounder.network().owner(gate.detail));
    gate.detail = int32_t((set - rule.sets.begin()) * width + gate.detail - *set);
  }
  post_rule(grounder, std::move(rule));
}

void post_on_sets(Grounder& grounder, const Term& term) {
  static const std::map<std::string, SetRule::Kind> kinds{{"all_disjoint", SetRule::AllDisjoint},
                                                          {"partition", SetRule::Partition},
                                                          {"cardinality", SetRule::Cardinality},
                                                          {"max_weighted_sum", SetRule::MaxWeightedSum},
                                                          {"max_intersect", SetRule::MaxIntersect}};
  const std::string& name = term[0].text;
  SetRule rule{
      .kind = kinds.at(name), .limit = grounder.number(term[3]), .weights = grounder.numbers(term[2])};
  if (rule.limit < 0)
    grounder.refuse(name + " needs a bound of at least 0, not " + std::to_string(rule.limit));
  for (Ground set : grounder.list(term[1])) rule.sets.push_back(set.node);
  std::ranges::sort(rule.sets);
  if (std::ranges::adjacent_find(rule.sets) != rule.sets.end()) grounder.refuse(name + " lists a set twice");
  if (rule.sets.empty()) {
    std::ranges::sort(rule.weights);
    return grounder.post({std::unique(rule.weights.begin(), rule.weights.end()) - rule.weights.begin()});
  }
  const Range universe = common_universe(grounder, name, rule.sets);
  if (rule.kind == SetRule::Partition) {
    Values wanted(universe.size());
    for (Int element : rule.weights) {
      if (!universe.holds(element))
        grounder.refuse("partition lists " + std::to_string(element) + ", which its sets cannot hold");
      wanted[element - universe.low] = 1;
    }
    rule.weights = std::move(wanted);
  } else if (rule.kind == SetRule::MaxWeightedSum) {
    if (Int(rule.weights.size()) != universe.size() || std::ranges::min(rule.weights) < 0)
      grounder.refuse("max_weighted_sum needs one weight, of at least 0, for each element of the universe");
    Int total = 0;
    for (Int weight : rule.weights) total = grounder.checked(Wide(total) + weight);
  } else if (rule.kind == SetRule::MaxIntersect && rule.sets.size() > kMostIntersected) {
    grounder.refuse("max_intersect takes at most 5,000 sets");
  }
  post_rule(grounder, std::move(rule));
}

const bool defined = define_constraint("on_sets", post_on_sets) && define_constraint("mso", post_formula);

}  // namespace
}  // namespace noodle
