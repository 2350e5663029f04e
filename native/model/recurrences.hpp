// Derived variables that depend on one another through the current values, as arrival times do along a route.
#pragma once

#include "model/analysis.hpp"
#include "model/operation.hpp"

namespace noodle {

// Bounds that hold every value of its variables. Where they grow without end, a wide range is assumed.
void bound_recurrence(Network& network, Recurrence& recurrence);

// Evaluates inner nodes, each after the ones that it needs just now. `marks` is kStale for those to evaluate.
class Unroller {
 public:
  enum : char { kStale = 2, kOpen, kSettled };

  explicit Unroller(const Network& network) : network_(network) {}

  void settle(int32_t root, int32_t recurrence, Int* values, char* marks) {
    if (marks[root] != kStale) return;
    for (path_.push_back(root); !path_.empty();) {
      const int32_t id = path_.back();
      const Node& node = network_.nodes[id];
      marks[id] = kOpen;
      bool is_stuck = false;
      // False if the node must wait for this input, or is stuck.
      const auto has = [&](int32_t input) {
        const Node& read = network_.nodes[input];
        const bool is_own = read.op == Op::Recurrent && read.detail == recurrence;
        const int32_t inner = is_own ? int32_t(read.k) : input;
        if (!is_own && !network_.is_inner(inner)) return true;
        if (marks[inner] == kStale) return path_.push_back(inner), false;
        is_stuck = marks[inner] == kOpen || values[inner] == Recurrence::kStuck;
        if (is_own && !is_stuck) values[input] = values[inner];
        return !is_stuck;
      };
      if (!has_inputs(node, values, has) && !is_stuck) continue;
      values[id] = is_stuck ? Recurrence::kStuck : compute(network_, node, values);
      marks[id] = kSettled;
      path_.pop_back();
      if (!is_stuck && !network_.bounds[id].holds(values[id]))
        path_.clear(), refuse_overflow(network_.recurrences[recurrence].line);
    }
  }

 private:
  template <class Has>
  bool has_inputs(const Node& node, const Int* values, Has has) const {
    if (node.op == Op::If) return has(node.c) && has(values[node.c] ? node.a : node.b);
    if (node.op == Op::Element) {
      if (!has(node.a) || !has(node.b)) return false;
      const int32_t chosen = network_.selected(node, values);
      return chosen < 0 || has(chosen);
    }
    for (int32_t place = 0; place < 3 + node.count; ++place)
      if (const int32_t input = network_.input(node, place); input >= 0 && !has(input)) return false;
    return true;
  }

  const Network& network_;
  std::vector<int32_t> path_;
};

}  // namespace noodle
