#include "lists/longest_paths.hpp"

#include <numeric>

namespace noodle {

LongestPaths::LongestPaths(const std::vector<int32_t>& slots_in, const std::vector<int32_t>& slots_out,
                           std::vector<int32_t> order, Int none)
    : floors(order.size()),
      ends(order.size(), none),
      heads(order.size()),
      tails(order.size()),
      in_begin_(1),
      out_begin_(1),
      order_(std::move(order)),
      ranks_(order_.size()),
      marks_(order_.size()),
      last_stale_(int32_t(order_.size()) - 1) {
  std::partial_sum(slots_in.begin(), slots_in.end(), std::back_inserter(in_begin_));
  std::partial_sum(slots_out.begin(), slots_out.end(), std::back_inserter(out_begin_));
  in_.assign(in_begin_.back() + 1, {0, none}), out_.assign(out_begin_.back() + 1, {0, none});
  for (size_t rank = 0; rank < order_.size(); ++rank) ranks_[order_[rank]] = int32_t(rank);
}

// Depth first, within the broken ranks.
bool LongestPaths::repair_order() {
  enum : char { Done, Waiting, Open };
  const auto window = std::span(order_).subspan(broken_.low, broken_.size());
  for (int32_t node : window) marks_[node] = Waiting;
  sorted_.clear();
  steps += 3 * std::ssize(window);
  for (int32_t root : window) {
    if (marks_[root] == Waiting) path_.push_back(root);
    while (!path_.empty()) {
      const int32_t node = path_.back();
      marks_[node] = Open;
      const auto arcs = into(node);
      const auto next = std::ranges::find_if(arcs, [&](const Arc& arc) { return marks_[arc.other] != Done; });
      if (next == arcs.end()) {
        marks_[node] = Done, sorted_.push_back(node), path_.pop_back();
      } else if (marks_[next->other] == Waiting) {
        path_.push_back(next->other);
      } else {
        for (int32_t each : window) marks_[each] = Done;
        return path_.clear(), false;
      }
    }
  }
  for (auto rank = int32_t(broken_.low); int32_t node : sorted_) order_[rank] = node, ranks_[node] = rank++;
  first_stale_ = std::min(first_stale_, int32_t(broken_.low)),
  last_stale_ = std::max(last_stale_, int32_t(broken_.high));
  broken_ = {};
  return true;
}

bool LongestPaths::update_heads() {
  if (broken_.size() > 0 && !repair_order()) return false;
  steps += std::ssize(order_) - first_stale_;
  for (int32_t node : std::span(order_).subspan(std::exchange(first_stale_, int32_t(order_.size())))) {
    Int head = floors[node];
    for (const Arc& arc : into(node)) head = std::max(head, heads[arc.other] + arc.lag);
    heads[node] = delay ? delay(node, head) : head;
  }
  return true;
}

void LongestPaths::update_tails() {
  steps += last_stale_ + 1;
  for (int32_t rank = std::exchange(last_stale_, -1); rank > 0; --rank) {
    const int32_t node = order_[rank];
    Int tail = ends[node];
    for (const Arc& arc : out_of(node)) tail = std::max(tail, tails[arc.other] + arc.lag);
    tails[node] = tail;
  }
}

}  // namespace noodle
