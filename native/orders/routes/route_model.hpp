// What a model says of each arc of its lists: sums, and recurrences of max and + from stop to stop.
//
// The stops are the elements, and then, unless heads are stops already, the ends of each list. The structure
// is found from sampled arcs, so it can be wrong; the search lets the evaluator confirm each new best.
#pragma once

#include "orders/layout.hpp"
#include "orders/order.hpp"
#include "orders/reducer.hpp"

namespace noodle {

// An arc's record holds its cost, its violation, what it adds to each total, and three fields for each chain.
enum Field : int32_t { kCost, kViolation, kFirstTotal, kRelation = -1 };
// Along an arc x becomes max(floor, x + step), and must have been at most the limit.
enum ChainField : int32_t { kFloor, kStep, kLimit, kChainFields };

struct ArcTerm {
  int32_t node;
  int32_t field;  // that its value adds to, times the weight; or it is a constraint, or defines a variable
  Int weight = 1;
  int32_t constraint = -1, defined = -1;
  bool is_item = false;  // it counts only while its element is in a list
  bool is_summarised = true;
};

struct Total {
  std::vector<int32_t> nodes;  // for each list, or one for all; none if only limits read it
  bool is_global = false;
  Values weights;             // in the objective, for each list; a global one has its constant here
  std::vector<Range> limits;  // for each list
  Values amounts;             // for each element, if arcs play no part
};

// A recurrence along lists, such as time. It carries each value times `sign`, so that it always takes a max.
struct Chain {
  bool forwards = true, is_defined = false, is_limited = false, is_sound = true;
  Int sign = 1;
  std::vector<int32_t> entries;  // for each stop, the symbol that arcs lead to, or -1
  Values floors, caps;           // of that
};

// A symbol that a chain carries: max(floor, its stop's entry + offset). With no stop it is the floor.
struct Carried {
  int32_t chain = -1, stop = -1;
  Int offset = kNever, floor = kNever;
};

// A node whose value an order gives.
struct Readout {
  // The first kinds are the parts of a ListArray. A Neighbour is an Element whose index is the part `detail`.
  enum Kind : int32_t { Total = ListArray::kParts, State, Neighbour, At };
  int32_t node, kind, detail = 0;
};
using Readouts = std::vector<std::vector<Readout>>;  // for each element, and then each list

struct RouteModel : OrderModel {
  RouteModel(const Instance& of, Layout held) : instance(of), network(of.network), layout(std::move(held)) {}
  std::unique_ptr<Order> make() const override;

  int32_t stops() const { return layout.size + (layout.kind == Layout::Successors ? 0 : layout.lists()); }
  int32_t head(int32_t list) const {
    return layout.kind == Layout::Successors ? layout.heads[list] : layout.size + list;
  }
  int32_t tail(int32_t list) const {
    return layout.kind == Layout::Successors ? head(layout.following[list]) : head(list);
  }
  int32_t sums() const { return kFirstTotal + int32_t(totals.size()); }
  int32_t chain_field(size_t chain) const { return sums() + kChainFields * int32_t(chain); }
  int32_t fields() const { return chain_field(chains.size()); }

  const Instance& instance;
  const Network& network;
  Layout layout;

  // By stop, those that read its arc out, and its arc in. In a permutation the latter are by position.
  std::vector<std::vector<ArcTerm>> leaving, entering;
  // A node that says something of the stop before another, and for each stop what it then equals.
  struct Inward {
    int32_t node;
    Int constant;
    std::shared_ptr<const std::vector<Operand>> by_stop;
  };
  std::vector<std::vector<Inward>> inward;

  std::vector<char> is_symbol;
  std::vector<Carried> carried;  // for each variable
  std::vector<Total> totals;
  std::vector<Chain> chains;
  std::vector<std::vector<Price>> memberships;  // for each element, if it matters: in no list, and in each
  std::vector<Values> demands;                  // of route_capacity constraints, which are the last totals

  // For each stop: the list that it heads, and then the one that it ends; or -1.
  std::vector<int32_t> lists_at;
  Readouts written, read;                         // the decisions; and all that the residual reads
  bool reads_totals = false, reads_ends = false;  // of lists
  std::vector<std::vector<int32_t>> partners;     // the elements that share a residual constraint with each
};

std::unique_ptr<OrderModel> find_routes(const Instance& instance, Layout layout);

}  // namespace noodle
