// A model grounded over its data: an acyclic graph of integer expressions. It never changes once
// built, so any number of threads may share one.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/integers.hpp"
#include "common/metric.hpp"
#include "model/members.hpp"

namespace noodle {

struct ModelError : std::runtime_error {
  ModelError(const std::string& cause, int at) : std::runtime_error(cause), line(at) {}
  int line;
};

// The kinds of node that the grounder makes, or that structure is found by. An invariant that neither
// needs to name gets a number past these.
enum class Op : uint8_t {
  Decision,
  Constant,
  Sum,  // k + the weighted operands
  Product,
  Divide,
  Modulo,
  Gap,     // |a - b|
  Excess,  // max(0, a + k - b)
  Equal,
  NotEqual,
  AtMost,  // a + k <= b
  If,      // c ? a : b
  Least,
  Greatest,
  Lookup,    // a parameter at position k + access(a, b)
  Distance,  // a metric between a and b
  Position,  // access(a, b) or -1; folds a third index into two
  Element,   // the variable k + access(a, b); c is its array's Hull
  Hull,      // stands for a whole array when ordering and bounding; has no value
  AllDifferent,
  Cardinality,
  CountDistinct,
  Circuit,
  RouteCapacity,
  OnSets,      // the penalty of a SetRule, over the cells of its sets
  RangeCheck,  // a, which is refused beyond its RangeLimit
  Tuples,
  TupleColumn,
  Regular,
  Cumulative,  // and disjunctive
  Scatter,     // stands for the items of some Buckets; has no value
  Item,        // the value b under the key a, packed
  Bucket,      // the sum of the values under the key k, among the items of c
  Recurrence,  // how many of its variables are stuck; the operands are what it reads from outside
  Recurrent,   // a variable of the Recurrence c, whose definition is the node k
  Setups,
  Subcircuit,
  FirstUnnamed,
};
constexpr size_t kMostOps = 256;

struct Node {
  Op op = Op::Constant;
  int32_t a = -1, b = -1, c = -1;
  int32_t first = 0, count = 0;  // its run of Network::operands
  int32_t detail = -1;           // its access, set rule or Network::detail
  int32_t level = 0;             // above that of every input
  Int k = 0;
};

struct Operand {
  int32_t node;
  Int weight;
};

struct Axis {
  Range range;
  Int stride = 0;
  bool operator==(const Axis&) const = default;
};

struct Table {
  std::string name;
  std::vector<Int> shape;  // as the data gave it
  Values cells;
  std::shared_ptr<const Metric> metric;
  std::vector<Axis> axes;  // as the model declares it
  Range extent;

  // The cells that the model sees, row by row, with a metric worked out and a cut applied.
  Values written_out() const {
    Values offsets{0};
    for (const Axis& axis : axes) {
      Values longer;
      for (Int offset : offsets)
        for (Int i = 0; i < axis.range.size(); ++i) longer.push_back(offset + i * axis.stride);
      offsets = std::move(longer);
    }
    for (Int& at : offsets) at = metric ? (*metric)(at / shape[1], at % shape[1]) : cells[at];
    return offsets;
  }
};

// How one or two variable indices pick a cell of a table, or a variable of an array.
struct Access {
  Axis a, b;
  const Table* table = nullptr;
  std::string name;
  bool operator==(const Access&) const = default;

  Int position(Int x, Int y) const {
    if (!a.range.holds(x) || !b.range.holds(y)) return -1;
    return (x - a.range.low) * a.stride + (y - b.range.low) * b.stride;
  }
};

struct Quota {
  Int value, least, most;
};

using Quotas = std::vector<Quota>;  // by ascending value

struct Routes {
  std::vector<char> is_depot;
  Values demands;
  Int capacity;
};

// A formula in prefix order. The detail of All and Any is where their parts end; that of a literal is
// its place among the rule's cells. An empty Any is false.
struct Gate {
  enum Kind : int32_t { All, Any, In, Out };
  Kind kind;
  int32_t detail;
  bool is_literal() const { return kind >= In; }
  int32_t end(int32_t at) const { return is_literal() ? at + 1 : detail; }
};

// A constraint on sets of one universe, which has `width` elements.
struct SetRule {
  enum Kind { AllDisjoint, Partition, Cardinality, MaxWeightedSum, MaxIntersect, Formula };
  Kind kind;
  int32_t constraint = -1, width = 0;
  Int limit = 0;
  Values weights;             // by element; for a partition, 1 where it must be covered
  std::vector<int32_t> sets;  // ascending
  std::vector<Gate> gates;
};

struct RulePlace {
  int32_t constraint, rule, index;
};

// A row of decisions, its cells: 1 for each element that it holds. The first stands for the variable.
struct SetVariable {
  int32_t first;
  Range universe;
  std::vector<RulePlace> places;  // by ascending rule
};

struct Domain {
  std::string name;
  Range range;
};

// Variables are the first nodes, decisions before derived ones, so a variable's number is its node.
struct Array {
  std::string name;
  std::vector<Axis> axes;
  int domain = -1;  // none for a derived array, or for a part of a ListArray
  int32_t first = 0, size = 0;
  bool of_sets = false;  // the domain is then the universe, and also the last axis
};

// Lists that share no element. Their decisions are cells, in the order of Part, and must agree with each
// other. Where there is no such list or element a cell holds the number below the first, and position 0.
struct ListArray {
  enum Part { ListOf, Position, Previous, Next, First, Last, Size, kParts };
  static constexpr const char* kNames[] = {"list", "position", "previous", "next", "first", "last", "size"};

  int array;
  int32_t first;
  Range elements, lists;

  // For an element or a list, counted from 0.
  int32_t cell(int part, Int of) const {
    return int32_t(first + std::min(part, 4) * elements.size() + std::max(part - 4, 0) * lists.size() + of);
  }
  bool holds(int32_t node) const { return first <= node && node < cell(kParts, 0); }
  Range range(int part) const {
    const Range of = part == ListOf ? lists : elements;
    return part == Position || part == Size ? Range{0, of.size()} : Range{of.low - 1, of.low - 1 + of.size()};
  }
};

// Derived variables that read each other at indices that vary. The nodes of their definitions that depend on
// them are inner: those are in no order, and are evaluated as they are needed.
struct Recurrence {
  // The value of an inner node that needs itself, or one that is stuck. Its variable then holds 0.
  static constexpr Int kStuck = -kLargest - 2;

  int32_t node;
  int line;
  std::vector<int32_t> variables, inner;  // the latter with inputs first
  std::vector<Range> ranges;              // of each variable, which Node::first numbers
};

struct Constraint {
  int32_t node;  // its violation
  int32_t type;
  int32_t left = -1, right = -1;  // the sides of an ordering
};

// For each constraint, the way to it through its type's body: the place in each list of bodies, and the
// value of each loop's index.
struct Paths {
  Values steps;
  std::vector<size_t> starts{0};
  std::span<const Int> of(size_t constraint) const {
    return {steps.data() + starts[constraint], steps.data() + starts[constraint + 1]};
  }
};

struct ConstraintType {
  std::string name;
  int32_t first = 0, count = 0;  // its run of Network::constraints
  int32_t total = -1;
};

// How a change in a node reaches one that reads it.
struct Edge {
  // Recompute evaluates the reader afresh, and Delta asks its invariant. The other four are the deltas
  // of sums, of least and greatest, of buckets, and of comparisons with the constant `weight`, which the
  // evaluator applies in line, as they are most of its work. Test edges come last, by ascending constant.
  // Inner leads to a Recurrence, for its inner node `weight`.
  enum Kind : int32_t { Recompute, Delta, Add, Extreme, Scatter, Inner, Test };
  int32_t node;
  Kind kind;
  Int weight;
};

// An Item's value holds the number of its bucket from 1, or else 0, and what it adds there.
constexpr int kBucketBits = 22;
constexpr Int kLargestItem = kLargest >> (kBucketBits + 1);
inline Int packed_item(Int bucket, Int value) { return value * (Int(1) << kBucketBits) + bucket; }
inline int32_t bucket_of(Int item) { return int32_t(item & ((1 << kBucketBits) - 1)); }
inline Int value_of(Int item) { return item >> kBucketBits; }

// The detail of a Scatter, its Items and its Buckets, which are consecutive nodes.
struct Buckets {
  Range keys;
  int32_t first;
};

struct Network {
  std::vector<Domain> domains;
  std::vector<std::shared_ptr<const Table>> tables;
  std::vector<Array> arrays;
  std::vector<ConstraintType> types;
  std::vector<Constraint> constraints;
  std::shared_ptr<Paths> paths = std::make_shared<Paths>();  // as grounded, before any presolve
  int32_t decisions = 0, variables = 0;
  int32_t objective = -1, tie_break = -1;
  Int sense = 1;  // -1 to maximise

  std::vector<Node> nodes;
  std::vector<Operand> operands;
  std::vector<Access> accesses;
  std::vector<std::shared_ptr<const void>> details;
  std::vector<SetRule> set_rules;
  std::vector<SetVariable> sets;
  std::vector<int32_t> set_at;  // for each node up to the last cell: its set, or -1

  std::vector<ListArray> lists;
  std::vector<Recurrence> recurrences;
  std::vector<int32_t> inner_of;  // for each node up to the last inner one: its recurrence, or -1

  // Filled in by analyse().
  std::vector<Range> bounds;
  std::vector<int32_t> order;  // the nodes that matter, inputs first
  std::vector<int32_t> edge_start;
  std::vector<Edge> edges;
  std::vector<int32_t> constraint_at;
  std::vector<char> is_read;  // for each variable
  int32_t levels = 0;
  bool has_range_checks = false;

  // Filled in by presolve. A decision that it defines is a dependent: its node is no longer a Decision.
  bool has_dependents = false;
  Holes holes;

  bool is_free(int32_t node) const { return nodes[node].op == Op::Decision; }
  const Members* members(int32_t decision) const { return holes.empty() ? nullptr : holes[decision].get(); }
  bool allows(int32_t decision, Int value) const {
    return bounds[decision].holds(value) && (!members(decision) || members(decision)->holds(value));
  }
  Int domain_size(int32_t decision) const {
    return members(decision) ? members(decision)->size() : bounds[decision].size();
  }
  Int nth_value(int32_t decision, Int position) const {
    return members(decision) ? members(decision)->nth(position) : bounds[decision].low + position;
  }

  // Keeps whatever fixed data an invariant needs beside a node's inputs, and gives the node's `detail`.
  template <class Detail>
  int32_t add_detail(Detail held) {
    details.push_back(std::make_shared<Detail>(std::move(held)));
    return int32_t(details.size()) - 1;
  }
  template <class Detail>
  const Detail& detail(const Node& n) const {
    return *static_cast<const Detail*>(details[n.detail].get());
  }

  std::span<const Operand> operands_of(const Node& n) const {
    return {operands.data() + n.first, size_t(n.count)};
  }
  std::span<const Edge> readers_of(int32_t n) const {
    return {edges.data() + edge_start[n], edges.data() + edge_start[n + 1]};
  }
  std::span<const Constraint> constraints_of(size_t type) const {
    return {constraints.data() + types[type].first, size_t(types[type].count)};
  }

  bool is_inner(int32_t node) const { return size_t(node) < inner_of.size() && inner_of[node] >= 0; }
  bool is_of_list(int32_t node) const {
    return std::ranges::any_of(lists, [&](const ListArray& each) { return each.holds(node); });
  }
  bool is_cell(int32_t node) const { return size_t(node) < set_at.size() && set_at[node] >= 0; }
  const SetVariable& set_of(int32_t cell) const { return sets[set_at[cell]]; }
  // The set variable that a cell belongs to; any other node stands for itself.
  int32_t owner(int32_t node) const { return is_cell(node) ? set_of(node).first : node; }

  template <class Visit>
  void each_input(const Node& n, Visit visit) const {
    for (int32_t input : {n.a, n.b, n.c})
      if (input >= 0) visit(input);
    for (const Operand& operand : operands_of(n)) visit(operand.node);
  }

  // Gives each input with its place: 0 to 2 for a, b and c, and then the operands.
  template <class Visit>
  void each_placed_input(const Node& n, Visit visit) const {
    for (int32_t place = 0; place < 3 + n.count; ++place)
      if (const int32_t id = input(n, place); id >= 0) visit(id, place);
  }
  int32_t input(const Node& n, int32_t place) const {
    return place >= 3 ? operands[n.first + place - 3].node : place == 0 ? n.a : place == 1 ? n.b : n.c;
  }

  // The least range that holds those of all the operands.
  Range hull_of_operands(const Node& n, const Range* ranges) const {
    Range result = n.count ? Range{} : Range{0, 0};
    for (const Operand& operand : operands_of(n)) result = hull(result, ranges[operand.node]);
    return result;
  }

  Int looked_up(const Node& n, const Int* values) const {
    const Access& access = accesses[n.detail];
    const Int position = access.position(values[n.a], values[n.b]);
    return position < 0 ? 0 : access.table->cells[n.k + position];
  }

  // The variable that an Element now reads, or -1.
  int32_t selected(const Node& n, const Int* values) const {
    const Int position = accesses[n.detail].position(values[n.a], values[n.b]);
    return position < 0 ? -1 : int32_t(n.k + position);
  }
};

}  // namespace noodle
