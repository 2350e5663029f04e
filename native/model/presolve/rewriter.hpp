// Adds nodes to a network, and turns decisions into dependents. No node changes its number, so operators
// and configurations serve the result as they do the original.
#pragma once

#include <unordered_map>

#include "model/network.hpp"

namespace noodle {

// A constant and weighted nodes, none of which is a sum.
struct LinearForm {
  Int constant = 0;
  std::vector<Operand> terms;
};

class Rewriter {
 public:
  explicit Rewriter(Network& rewritten) : network(rewritten), is_proposed_(rewritten.decisions) {}

  // Of a - b. Empty where it would be too long or too large.
  std::optional<LinearForm> difference(int32_t a, int32_t b) const;
  // What a node is a mere copy of.
  int32_t original(int32_t node) const;

  // Each gives a node; or -1 if it could overflow, or if an input is -1.
  int32_t constant(Int value);
  int32_t add(Node node, std::span<const Operand> operands = {});
  int32_t binary(Op op, int32_t a, int32_t b) {
    return std::min(a, b) < 0 ? -1 : add({.op = op, .a = a, .b = b});
  }
  int32_t extreme(Op op, const std::vector<int32_t>& items);
  int32_t sum(const LinearForm& form);
  // The first of a Bucket for each key.
  int32_t buckets(Range keys, const std::vector<std::pair<int32_t, int32_t>>& keys_and_values);

  bool is_open(int32_t node) const {
    return network.is_free(node) && !network.is_cell(node) && !network.is_of_list(node) &&
           !is_proposed_[node] && !network.bounds[node].fixed();
  }
  // The decision is to take the value of `definition`, or the nearest in its domain. Each constraint node
  // among `settled` then holds, unless the domain stands in the way.
  void propose(int32_t decision, int32_t definition, std::vector<int32_t> settled = {});
  // Makes those that close no cycle; of the proposals in a cycle, the latest is dropped.
  void apply();

  Network& network;

 private:
  struct Proposal {
    int32_t decision, definition, clamped;
    std::vector<int32_t> settled;
  };
  void break_cycles();

  std::vector<Proposal> proposals_;
  std::vector<char> is_proposed_;
  std::unordered_map<Int, int32_t> constants_;
};

}  // namespace noodle
