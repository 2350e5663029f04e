// The longest paths in a graph whose arcs change: a head from the start to each node, and a tail from it to
// an end. They follow a topological order that is repaired only where an arc breaks it.
#pragma once

#include <functional>
#include <span>

#include "common/integers.hpp"

namespace noodle {

class LongestPaths {
 public:
  struct Arc {
    int32_t other;
    Int lag;
  };
  // Each arc has a slot among those into a node, and one among those out of a node. Node 0 has no arc into
  // it, and an empty slot names it, with a lag of `none`. `order` is topological for the arcs to come.
  LongestPaths(const std::vector<int32_t>& slots_in, const std::vector<int32_t>& slots_out,
               std::vector<int32_t> order, Int none);

  Values floors, ends;  // the least head and tail of each node
  Values heads, tails;
  std::function<Int(int32_t, Int)> delay;  // if set, the first head that a node may have from a time on
  Int steps = 0;

  std::span<const Arc> into(int32_t node) const { return {&in_[in_begin_[node]], &in_[in_begin_[node + 1]]}; }
  std::span<const Arc> out_of(int32_t node) const {
    return {&out_[out_begin_[node]], &out_[out_begin_[node + 1]]};
  }
  std::span<const int32_t> order() const { return order_; }
  int32_t rank(int32_t node) const { return ranks_[node]; }

  void set_into(int32_t node, int32_t slot, Arc arc) {
    Arc& own = in_[in_begin_[node] + slot];
    if (own.other == arc.other && own.lag == arc.lag) return;
    own = arc;
    first_stale_ = std::min(first_stale_, ranks_[node]);
    if (ranks_[arc.other] > ranks_[node]) broken_ = hull(broken_, {ranks_[node], ranks_[arc.other]});
  }
  void set_out_of(int32_t node, int32_t slot, Arc arc) {
    Arc& own = out_[out_begin_[node] + slot];
    if (own.other != arc.other || own.lag != arc.lag)
      own = arc, last_stale_ = std::max(last_stale_, ranks_[node]);
  }

  // False if there is a cycle. The tails come after the heads.
  bool update_heads();
  void update_tails();

 private:
  bool repair_order();

  std::vector<int32_t> in_begin_, out_begin_, order_, ranks_, sorted_, path_;
  std::vector<Arc> in_, out_;
  std::vector<char> marks_;
  int32_t first_stale_ = 0, last_stale_;
  Range broken_;  // the ranks that arcs against the order span
};

}  // namespace noodle
