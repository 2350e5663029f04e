// Writes part of a network as a CP-SAT model, in the text form of OR-Tools' CpModelProto. Each kind of
// node says how, in its `encode` and `enforce`.
#pragma once

#include <map>
#include <unordered_map>

#include "model/network.hpp"

namespace noodle {

// A constant and a weighted sum of CP-SAT's variables.
struct Affine {
  Int constant = 0;
  std::vector<std::pair<int32_t, Int>> terms;

  Affine& add(const Affine& other, Int weight = 1);
  Affine operator+(const Affine& other) const { return Affine(*this).add(other); }
  Affine operator-(const Affine& other) const { return Affine(*this).add(other, -1); }
  Affine operator*(Int weight) const { return Affine().add(*this, weight); }
};

// A variable that holds 0 or 1; ~literal is its negation.
using Literal = int32_t;

// Advice on what to decide first. The two rules are named as CP-SAT names them.
struct Branching {
  std::vector<int32_t> nodes;
  std::string variable_rule, value_rule;
};

class Encoder {
 public:
  struct Unsupported {};  // a node has no encoding
  struct TooLarge {};
  static constexpr Literal kTrue = 0;

  // `reach` follows from the decisions' ranges alone. A node whose reach is one value is a constant.
  // Each node that is encoded is also held to its range in `implied`.
  Encoder(const Network& of, const Range* reach, const Range* implied, size_t most_bytes);

  // What a model is built with. `members` may be null.
  // The decisions come first, and then their labels, so that they are the first variables.
  int32_t declare(int32_t decision, const Members* members);
  void declare_labels(int32_t decision);
  void require(int32_t node, Range wanted);
  void advise(const Branching& branching);
  std::string finish(const Affine* minimised, const std::vector<std::pair<int32_t, Int>>& hint);

  // What a kind of node reads its inputs with.
  Range range(int32_t node) const;
  const Affine& value(int32_t node);
  Affine simple(int32_t node) { return simple(value(node)); }
  Literal truth(int32_t node) { return ~lies_in(value(node), exactly(0)); }
  bool may_be(int32_t node, Int number) const;

  // What it writes with. Only `require`, `linear`, `clause` and `post_enforced` heed `when`.
  Affine variable(Range domain);
  Affine simple(const Affine& sum);  // with one term at most
  Literal boolean() { return variable({0, 1}).terms[0].first; }
  Literal lies_in(const Affine& sum, Range wanted);
  // For a decision whose values are mere labels: each value, with the literal that says it is taken. Else
  // null.
  using Labels = std::vector<std::pair<Int, Literal>>;
  const Labels* labels(const Affine& sum) const;
  Affine number(Literal literal) const;
  Range range(const Affine& sum) const;
  void linear(const Affine& sum, std::span<const Range> runs);
  void linear(const Affine& sum, Range wanted) { linear(sum, std::span(&wanted, 1)); }
  void clause(std::vector<Literal> literals);
  // An interval that is present where the literal is true. Gives its number among the constraints.
  Int interval(int32_t start, int32_t size, Literal present);
  void post(const std::string& kind, const std::string& fields);
  Affine greatest(const std::vector<Affine>& items, Range domain);

  // The conditions of whatever is required meanwhile.
  template <class Body>
  void under(Literal condition, Body body) {
    when.push_back(condition);
    body();
    when.pop_back();
  }
  std::vector<Literal> when;

  // Fields of a constraint.
  static std::string field(const char* name, const Affine& sum);
  static std::string field(const char* name, std::span<const Int> numbers);
  std::string simple_fields(const char* name, const Node& node);

  const Network& network;
  const Range* const reach;
  // For each node, an all_different that it is an item of, or -1. Empty if those may be violated.
  std::span<const int32_t> distinct_in;

 private:
  void post_enforced(const std::string& kind, const std::string& fields);
  Literal by_labels(const Labels& all, Range wanted);
  void encode_deep(int32_t root);
  bool is_known(int32_t node) const { return reach[node].fixed() || values_.contains(node); }

  const Range* const implied_;
  const size_t most_bytes_;
  std::string variables_, constraints_, advice_;
  std::vector<Range> domains_;
  std::vector<const Members*> members_;
  std::unordered_map<int32_t, Affine> values_;
  std::map<std::tuple<int32_t, Int, Int>, Literal> tests_;
  std::unordered_map<int32_t, Labels> labels_;
  Int posted_ = 0;
  int depth_ = 0;
};

}  // namespace noodle
