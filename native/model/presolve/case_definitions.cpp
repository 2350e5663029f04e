#include <map>

#include "model/operation.hpp"
#include "model/presolve/definitions.hpp"

namespace noodle {
namespace {

constexpr size_t kLargestCone = 40, kMostCases = 8;
constexpr Int kMostValues = 9, kMostRows = 512;

bool compares(const Node& node) {
  return node.op == Op::Equal || node.op == Op::NotEqual || node.op == Op::Gap;
}

// A constraint that may demand an equation.
struct Case {
  int32_t root, equation;
};

class CaseFinder {
 public:
  CaseFinder(Rewriter& rewriter, const Protection& protection)
      : rewriter_(rewriter),
        network_(rewriter.network),
        protection_(protection),
        values_(network_.nodes.size()) {}

  void run() {
    std::map<int32_t, std::vector<Case>> cases;
    for (const Constraint& constraint : network_.constraints) {
      std::vector<int32_t> inner, leaves;
      if (compares(network_.nodes[constraint.node]) && !is_logic(constraint.node)) continue;
      if (!gather(constraint.node, {}, inner, leaves)) continue;
      inner.insert(inner.end(), leaves.begin(), leaves.end());
      for (int32_t id : inner)
        if (const Node& node = network_.nodes[id]; compares(node) && id != constraint.node)
          if (const auto form = rewriter_.difference(node.a, node.b))
            for (const auto [decision, weight] : form->terms)
              if (std::abs(weight) == 1 && rewriter_.is_open(decision) &&
                  protection_.allows(decision, constraint.node))
                cases[decision].push_back({constraint.node, id});
    }
    // Later decisions tend to be the results.
    for (auto each = cases.rbegin(); each != cases.rend(); ++each)
      if (each->second.size() >= 2 && each->second.size() <= kMostCases)
        try_to_define(each->first, each->second);
  }

 private:
  // Whether a node only joins conditions. The violation of an equation may be large, but only 0 matters.
  bool is_logic(int32_t id) const {
    const Node& node = network_.nodes[id];
    bool is_small = !network_.is_free(id) && node.op < Op::Lookup && size_t(node.count) < kLargestCone;
    if (is_small && node.op != Op::Least && node.op != Op::If)
      network_.each_input(node,
                          [&](int32_t input) { is_small &= network_.bounds[input].size() <= kMostValues; });
    return is_small;
  }

  // Inputs come before their readers. False if there are too many nodes.
  bool gather(int32_t id, std::span<const Case> stops, std::vector<int32_t>& inner,
              std::vector<int32_t>& leaves) {
    if (network_.bounds[id].fixed()) return values_[id] = network_.bounds[id].low, true;
    if (std::ranges::count(inner, id) || std::ranges::count(leaves, id) ||
        std::ranges::count(stops, id, &Case::equation))
      return true;
    if (!is_logic(id)) return leaves.push_back(id), leaves.size() < kLargestCone;
    bool fits = ++depth_ < kLargestCone;
    network_.each_input(network_.nodes[id],
                        [&](int32_t input) { fits = fits && gather(input, stops, inner, leaves); });
    --depth_, inner.push_back(id);
    return fits && inner.size() < kLargestCone;
  }

  Int unequal(const Case& each) const { return network_.nodes[each.equation].op != Op::Equal; }

  // Whether, whatever the conditions are, one of the constraints fails unless its equation holds.
  bool is_exhaustive(const std::vector<Case>& cases, const std::vector<int32_t>& inner,
                     const std::vector<int32_t>& leaves) {
    // Only 0 and 1 are tried for a violation, so nothing may tell its larger values apart.
    const auto size = [&](int32_t id) {
      return network_.bounds[id].size() > kMostValues ? 2 : network_.bounds[id].size();
    };
    Int rows = 1;
    for (int32_t leaf : leaves)
      if ((rows *= size(leaf)) > kMostRows ||
          (size(leaf) < network_.bounds[leaf].size() && network_.bounds[leaf].low != 0))
        return false;
    for (int32_t id : inner) {
      const Node& node = network_.nodes[id];
      for (const Case& each : cases)
        if (network_.nodes[each.equation].op == Op::Gap && node.op != Op::Least && node.op != Op::If) {
          bool reads = false;
          network_.each_input(node, [&](int32_t input) { reads |= input == each.equation; });
          if (reads) return false;
        }
      const bool is_mixed = (node.op == Op::Least || node.op == Op::If) && network_.bounds[id].high > 1;
      if (is_mixed && !std::ranges::count(cases, id, &Case::root)) return false;
    }
    are_settled_ = true;
    for (Int row = 0; row < rows; ++row) {
      for (Int rest = row; int32_t leaf : leaves)
        values_[leaf] = network_.bounds[leaf].low + rest % size(leaf), rest /= size(leaf);
      const auto failing = [&](bool with_equations) {
        for (const Case& each : cases) values_[each.equation] = unequal(each) != with_equations;
        for (int32_t id : inner) values_[id] = compute(network_, network_.nodes[id], values_.data());
        return std::ranges::count_if(cases, [&](const Case& each) { return values_[each.root] > 0; });
      };
      if (failing(false) == 0) return false;
      are_settled_ &= failing(false) == 1 && failing(true) == 0;
    }
    return true;
  }

  // The constraint's violation, were its equation not to hold.
  int32_t without(int32_t id, const Case& own, const std::vector<int32_t>& inner) {
    if (id == own.equation) return rewriter_.constant(unequal(own));
    if (!std::ranges::count(inner, id)) return id;
    Node node = network_.nodes[id];
    std::vector<Operand> operands(network_.operands_of(node).begin(), network_.operands_of(node).end());
    bool is_same = true, fails = false;
    const auto replace = [&](int32_t& input) {
      if (input < 0) return;
      const int32_t old = std::exchange(input, without(input, own, inner));
      is_same &= input == old, fails |= input < 0;
    };
    replace(node.a), replace(node.b), replace(node.c);
    for (Operand& operand : operands) replace(operand.node);
    return fails ? -1 : is_same ? id : rewriter_.add(node, operands);
  }

  int32_t solved(int32_t decision, const Case& own) {
    LinearForm form = *rewriter_.difference(network_.nodes[own.equation].a, network_.nodes[own.equation].b);
    const auto subject = std::ranges::find(form.terms, decision, &Operand::node);
    const Int sign = -subject->weight;
    form.terms.erase(subject);
    form.constant *= sign;
    for (Operand& term : form.terms) term.weight *= sign;
    return rewriter_.sum(form);
  }

  void try_to_define(int32_t decision, std::vector<Case> cases) {
    // A case reads the decision only through its equation.
    std::vector<int32_t> inner, leaves;
    const auto is_case = [&](const Case& each) {
      inner.clear(), leaves.clear();
      return std::ranges::count(cases, each.root, &Case::root) == 1 &&
             gather(each.root, {&each, 1}, inner, leaves) && !std::ranges::count(leaves, decision);
    };
    std::vector<Case> kept;
    std::ranges::copy_if(cases, std::back_inserter(kept), is_case);
    inner.clear(), leaves.clear();
    for (const Case& each : kept)
      if (!gather(each.root, kept, inner, leaves)) return;
    if (kept.size() < 2 || !rewriter_.is_open(decision) || !is_exhaustive(kept, inner, leaves)) return;
    int32_t value = solved(decision, kept.back());
    for (size_t i = kept.size() - 1; i-- > 0 && value >= 0;) {
      const int32_t own = solved(decision, kept[i]),
                    applies = rewriter_.binary(Op::NotEqual, without(kept[i].root, kept[i], inner),
                                               rewriter_.constant(0));
      value =
          std::min(own, applies) < 0 ? -1 : rewriter_.add({.op = Op::If, .a = own, .b = value, .c = applies});
    }
    std::vector<int32_t> settled;
    for (const Case& each : kept)
      if (are_settled_) settled.push_back(each.root);
    rewriter_.propose(decision, value, settled);
  }

  Rewriter& rewriter_;
  Network& network_;
  const Protection& protection_;
  Values values_;
  size_t depth_ = 0;
  bool are_settled_ = false;  // in the last exhaustive cases: just one applies, and needs only its equation
};

}  // namespace

void propose_case_definitions(Rewriter& rewriter, const Protection& protection) {
  CaseFinder(rewriter, protection).run();
}

}  // namespace noodle
