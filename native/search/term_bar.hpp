// A bar on the terms of a bottleneck objective. That objective is flat under most moves, but each term over
// the bar is like a violated constraint: it can be aimed at and weighed.
#pragma once

#include "model/bottleneck.hpp"
#include "search/search_state.hpp"

namespace noodle {

class TermBar {
 public:
  explicit TermBar(SearchState& search) : search_(search), term_at_(search.network.nodes.size(), -1) {
    std::optional<Bottleneck> found = find_bottleneck(search.network);
    if (!found) throw std::invalid_argument("the objective has no bottleneck");
    bottleneck_ = std::move(*found);
    for (int32_t term = 0; term < size(); ++term) term_at_[node_of(term)] = term;
    slots_.resize(size(), -1);
  }

  int32_t size() const { return int32_t(bottleneck_.terms.size()); }
  int32_t node_of(int32_t term) const { return bottleneck_.terms[term]; }
  int32_t term_at(int32_t node) const { return term_at_[node]; }  // or -1
  Int excess(Int value) const { return std::max<Int>(0, bottleneck_.sign * value - bar_); }
  Range allowed() const { return bottleneck_.sign > 0 ? at_most(bar_) : at_least(-bar_); }
  const std::vector<int32_t>& over() const { return over_; }

  // To just below the worst term of the current configuration.
  void lower() {
    search_.state.undo();
    const Int* values = search_.state.evaluate().values();
    bar_ = -kLargest;
    for (int32_t node : bottleneck_.terms) bar_ = std::max(bar_, bottleneck_.sign * values[node] - 1);
    for (int32_t term = 0; term < size(); ++term) note(term, values[node_of(term)]);
    search_.charge(4 * size());
  }

  // The pending move is about to be committed.
  void accepting() {
    const Evaluator& evaluator = search_.state.evaluate();
    evaluator.each_change([&](int32_t node, Int) {
      if (term_at_[node] >= 0) note(term_at_[node], evaluator.values()[node]);
    });
  }

 private:
  void note(int32_t term, Int value) {
    int32_t& slot = slots_[term];
    if ((excess(value) > 0) == (slot >= 0)) return;
    if (slot < 0) return slot = int32_t(over_.size()), over_.push_back(term);
    slots_[over_[slot] = over_.back()] = slot;
    over_.pop_back(), slot = -1;
  }

  SearchState& search_;
  Bottleneck bottleneck_;
  std::vector<int32_t> term_at_, over_, slots_;
  Int bar_ = kLargest;
};

}  // namespace noodle
