// Grounding of constraints into nodes that hold their violations.
#include <algorithm>

#include "model/grounder.hpp"

namespace noodle {
namespace {

bool is_ordering(const std::string& op) { return op == "<" || op == "=<" || op == ">" || op == ">="; }

}  // namespace

void Grounder::post(Ground violation, int32_t left, int32_t right) {
  const int32_t node = violation.known() ? make({.op = Op::Constant, .k = violation.value}) : violation.node;
  network_.constraints.push_back({node, int32_t(network_.types.size()) - 1, left, right});
  Paths& paths = *network_.paths;
  paths.steps.insert(paths.steps.end(), path_.begin(), path_.end());
  paths.starts.push_back(paths.steps.size());
}

Ground Grounder::violation(const Term& term) {
  const std::string& op = term.text;
  if (op == "=" || op == "\\=" || is_ordering(op)) {
    const Ground a = expression(term[0]), b = expression(term[1]);
    if (!is_ordering(op)) return binary(op == "=" ? Op::Gap : Op::Equal, a, b);
    return op[0] == '>' ? binary(Op::Excess, b, a, op == ">") : binary(Op::Excess, a, b, op == "<");
  }
  if (op == "implies") {
    const Ground test = condition(term[0]);
    if (test.known()) return test.value ? guarded(term[1], &Grounder::violation) : Ground{};
    return choice(test, guarded(term[1], &Grounder::violation), {});
  }
  if (op != "and" && op != "or") return binary(Op::Equal, expression(term), {});
  const Ground left = violation(term[0]);
  if (left.known() && (left.value == 0) == (op == "or")) return left;
  const Ground right = violation(term[1]);
  if (op == "and") return total({left, right});
  if (left.known() && right.known()) return {std::min(left.value, right.value)};
  return over({.op = Op::Least}, {left, right});
}

void Grounder::post_condition(const Term& term) {
  const Ground degree = violation(term);
  if (degree.known() || !is_ordering(term.text)) return post(degree);
  const Node node = network_.nodes[degree.node];
  if (term.text[0] == '>')
    post(degree, node.b, node.a);
  else
    post(degree, node.a, node.b);
}

void Grounder::constraint(const Term& term) {
  const std::string& form = term.text;
  const size_t steps = path_.size(), outer = locals_.size();
  if (form == "each")
    generate(term[0], 0, [&] {
      for (size_t i = outer; i < locals_.size(); ++i) path_.push_back(locals_[i].second.value);
      constraint(term[1]);
      path_.resize(steps);
    });
  else if (form == "all")
    for (size_t part = 0; part < term[0].items.size(); ++part) {
      path_.push_back(Int(part));
      constraint(term[0][part]);
      path_.pop_back();
    }
  else if (form == "holds")
    post_condition(term[0]);
  else
    Registry<ConstraintForm>::find(form)(*this, term);
}

}  // namespace noodle
