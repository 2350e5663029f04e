// Partial evaluation in the algebra of max and +. Some nodes are assumed to have values, some stay symbols,
// and what is left of an expression is the greatest or least of some differences. Structure is found with
// this, so that it does not depend on how a model is spelled.
#pragma once

#include "model/instance.hpp"

namespace noodle {

// Low enough to lose every max, and safe to add to.
constexpr Int kNever = -kLargest;

// plus - minus + offset. Either symbol may be missing.
struct Difference {
  int32_t plus = -1, minus = -1;
  Int offset = 0;
  Difference operator-() const { return {minus, plus, -offset}; }
};

struct Form {
  enum Kind : int32_t { Unknown, Constant, Greatest, Least };  // a single difference is a Greatest
  Kind kind = Unknown;
  int32_t first = 0, count = 0;
  Int value = 0;
  bool is_constant() const { return kind == Constant; }
};

// Differences that must be at most 0: all of the first kind, and one of the second if there are any.
struct Relation {
  std::vector<Difference> all, any;
  bool is_equation = false;
  int32_t defined = -1;  // a symbol that equals the greatest or the least of several things
  void clear() { all.clear(), any.clear(), is_equation = false, defined = -1; }
};

class Reducer {
 public:
  enum Verdict { Holds, Fails, Unknown };  // the first, if what was added to the relation does

  Reducer(const Instance& instance, const std::vector<char>& is_symbol);

  // Forgets all assumptions.
  void begin() { ++stamp_, terms_.clear(); }
  void assume(int32_t node, Int value) { assume(node, constant(value)); }
  void assume(int32_t node, Form form) { memo_[node] = {stamp_, form}; }
  static Form constant(Int value) { return {Form::Constant, 0, 0, value}; }

  Form form(int32_t id) { return memo_[id].stamp == stamp_ ? memo_[id].form : remembered(id); }
  // Of the node's own operation, though it be a symbol.
  Form expand(int32_t id);
  // Valid until the next form is made. Not for a constant.
  std::span<const Difference> terms(Form form) const {
    return {terms_.data() + form.first, size_t(form.count)};
  }

  Verdict require(int32_t id, Range wanted, Relation& relation);
  Verdict equate(Form a, Form b, Relation& relation);

  bool drops_floors = false;  // as well as the caps that presolve puts on a dependent
  Int work = 0;

 private:
  struct Memo {
    Int stamp = 0;
    Form form;
  };
  Form remembered(int32_t id);
  Form single(Difference difference);
  Form add(Form a, Form b);
  Form times(Form form, Int weight);
  Form extreme(Form a, Form b, Form::Kind kind);
  Form of_extreme(int32_t id);
  bool is_clamp(int32_t id, int32_t operand) const;

  Verdict at_most_zero(Form form, Relation& relation);
  Verdict order(int32_t low, Int gap, int32_t high, Relation& relation);
  Verdict require_sum(int32_t id, Range wanted, Relation& relation);
  Verdict require_equality(const Node& node, bool equal, Relation& relation);
  Verdict either(std::span<const std::pair<int32_t, Range>> ways, Relation& relation);

  const Network& network_;
  const size_t own_nodes_;  // those that the model has before presolve
  const std::vector<char>& is_symbol_;
  std::vector<Memo> memo_;
  std::vector<Difference> terms_;
  Values values_;
  Int stamp_ = 1;
  int depth_ = 0;
};

}  // namespace noodle
