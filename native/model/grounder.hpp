// Grounds a checked model over its data.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <set>
#include <unordered_map>

#include "common/registry.hpp"
#include "model/analysis.hpp"
#include "model/term.hpp"

namespace noodle {

// A number known at load, or else a node.
struct Ground {
  Int value = 0;
  int32_t node = -1;
  bool known() const { return node < 0; }
};

struct OutOfTime {};

class Grounder {
 public:
  // With `cut`, a table larger than its declaration gives its leading corner. Past `seconds` it throws
  // OutOfTime.
  Grounder(const std::vector<Declaration>& model, std::vector<Table> data, bool cut, double seconds);
  Network run();

  // What a ConstraintForm reads its arguments with.
  Ground expression(const Term& term);
  Ground element(const Term& term);
  std::vector<Ground> list(const Term& term);
  Int number(const Term& term);
  Values numbers(const Term& term);
  void each_item(const Term& list, const std::function<void(const Term&)>& visit);
  const Array& array(const std::string& name) const { return network_.arrays[arrays_.at(name)]; }
  const Table& table(const std::string& name);
  Int checked(Wide x) const;
  [[noreturn]] void refuse(const std::string& cause) const { throw ModelError(cause, origin_.line); }

  // What it builds with.
  Network& network() { return network_; }
  int32_t make(Node node, std::span<const Operand> operands = {});
  int32_t node_of(Ground x);
  Ground truth(Ground x);
  Ground element_at(const Array& array, Ground index);
  // The detail that is known by this key, which `make_detail` gives the first time.
  template <class Make>
  int32_t shared_detail(const std::string& key, Make make_detail) {
    const auto [slot, fresh] = details_.try_emplace(key);
    return fresh ? slot->second = network_.add_detail(make_detail()) : slot->second;
  }
  Ground binary(Op op, Ground a, Ground b, Int k = 0);
  Ground over(Node node, const std::vector<Ground>& items);
  Ground total(const std::vector<Ground>& items);
  // Adds a constraint, of this violation, to the type that is being grounded.
  void post(Ground violation, int32_t left = -1, int32_t right = -1);

 private:
  struct Linear {
    Int constant = 0;
    std::vector<Operand> operands;
  };
  struct Index {
    int32_t node;
    Axis axis;
  };

  // Declarations.
  int domain(const std::string& name);
  std::vector<Axis> axes(const Declaration& declaration);
  void check_shape(const Table& table) const;
  void each_index(const Declaration& declaration, const std::vector<Axis>& axes,
                  const std::function<void()>& visit);
  void declare_array(const Declaration& declaration);
  void declare_sets(const Array& array);
  void declare_lists(const Declaration& declaration);
  void name_list_parts();
  void define_array(const Declaration& declaration);
  void find_recurrence(const Term& arrays, int line);
  void set_objective(const Declaration& declaration);

  // Expressions.
  Ground guarded(const Term& term, Ground (Grounder::*ground)(const Term&));
  Ground nth(const Term& term);
  Ground sum_by(const Term& term);
  int32_t scatter(const Term& term, const std::string* key_local);
  Ground logic(const Term& term);
  Ground aggregate(const Term& term);
  Ground condition(const Term& term) { return truth(expression(term)); }
  void generate(const Term& generators, size_t at, const std::function<void()>& visit);
  void add(Linear& sum, const Term& term, Int weight);
  void add(Linear& sum, Ground x, Int weight);

  // Constraints.
  void constraint(const Term& term);
  Ground violation(const Term& term);
  void post_condition(const Term& term);

  // Nodes.
  Ground choice(Ground test, Ground yes, Ground no);
  Ground total(const Linear& sum);
  int32_t access(const Index& a, const Index& b, const Table* table, const std::string& name);
  int32_t shared_lookup(const Table& table, Index a, Index b, Int offset);
  int32_t whole_array(const Array& array);

  const std::vector<Declaration>& model_;
  std::vector<Table> data_;
  bool cut_;
  const std::chrono::steady_clock::time_point deadline_;
  Network network_;
  std::vector<Origin> origins_;
  Values path_;  // to the constraint at hand
  Origin origin_;
  Int steps_ = 0;
  std::vector<std::pair<const std::string*, Ground>> locals_;
  std::unordered_map<std::string, int> domains_, arrays_, details_;
  std::unordered_map<std::string, const Table*> tables_;
  std::unordered_map<Int, int32_t> constants_;
  std::map<int32_t, int32_t> hulls_;
  std::map<std::pair<const Term*, Values>, int32_t> first_buckets_;
  std::set<const Term*> needs_fixed_key_;
  bool is_defining_recurrence_ = false;
  std::unordered_map<std::string, Range> made_for_;  // the nodes of each derived array's definitions
  std::unordered_map<const Table*, bool> symmetric_;
  std::map<std::tuple<int32_t, int32_t, int32_t, Int, bool>, int32_t> lookups_;
};

// Posts the constraints that a term such as ["all_different", List] stands for.
using ConstraintForm = void (*)(Grounder&, const Term&);

inline bool define_constraint(const std::string& name, ConstraintForm form) {
  return Registry<ConstraintForm>::add(name, form);
}

}  // namespace noodle
