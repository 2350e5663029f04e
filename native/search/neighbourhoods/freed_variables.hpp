// Gathers the decisions that a large move frees.
#pragma once

#include "model/readers.hpp"
#include "search/search_state.hpp"

namespace noodle {

class FreedVariables {
 public:
  explicit FreedVariables(SearchState& search)
      : network_(search.network),
        random_(search.random),
        readers_(network_),
        seen_(network_.nodes.size()),
        is_freed_(network_.decisions) {
    for (int32_t v = 0; v < network_.decisions; ++v)
      if (can_vary(v)) all.push_back(v);
  }

  void clear() {
    for (int32_t v : list) is_freed_[v] = 0;
    list.clear();
  }
  // A dependent stands for a few of the decisions that it follows.
  void add(int32_t variable) {
    constexpr size_t kMostSources = 3;
    if (!network_.is_free(variable)) return add_under(variable, kMostSources);
    if (can_vary(variable) && !std::exchange(is_freed_[variable], 1)) list.push_back(variable);
  }

  // Up to `most` more of the decisions that a node reads, at random.
  void add_under(int32_t root, size_t most) {
    constexpr int32_t kMostInputs = 200;
    const size_t end = list.size() + most;
    seen_[root] = ++stamp_;
    open_.assign(1, root);
    for (size_t steps = 0; !open_.empty() && list.size() < end && steps < 100 + 30 * most; ++steps) {
      std::swap(open_[random_.below(open_.size())], open_.back());
      const int32_t id = open_.back();
      open_.pop_back();
      if (network_.is_free(id)) add(id);
      const Node& node = network_.nodes[id];
      for (int32_t i = 0; i < 3 + std::min(node.count, kMostInputs); ++i) {
        const int32_t input = network_.input(
            node, i < 3 || node.count <= kMostInputs ? i : 3 + int32_t(random_.below(node.count)));
        if (input >= 0 && network_.nodes[input].op != Op::Constant &&
            std::exchange(seen_[input], stamp_) != stamp_)
          open_.push_back(input);
      }
    }
  }

  // Outwards from those freed so far, through the constraints and the terms of the objective that read them.
  void grow(size_t size, size_t each) {
    for (size_t tries = 0; list.size() < std::min(size, all.size()); ++tries) {
      if (list.empty() || tries > 20 * size) {
        add(all[random_.below(all.size())]);
        continue;
      }
      const int32_t from = list[size_t(random_.unit() * random_.unit() * double(list.size()))];
      add_under(random_top(from), std::min(each, size - list.size()));
    }
  }

  std::vector<int32_t> list;
  std::vector<int32_t> all;  // that can be freed

 private:
  bool can_vary(int32_t v) const {
    return network_.is_free(v) && !network_.bounds[v].fixed() && !network_.is_of_list(v);
  }

  int32_t random_top(int32_t id) {
    constexpr int32_t kLongSum = 30;
    while (network_.constraint_at[id] < 0) {
      int32_t above = -1;
      if (const auto edges = network_.readers_of(id); edges.size() > 8) {
        above = edges[random_.below(edges.size())].node;
      } else {
        Int count = 0;
        readers_.each(id, [&](int32_t reader) { above = random_.below(++count) == 0 ? reader : above; });
      }
      // What a long sum joins is hardly related, so it is mostly not entered.
      if (above < 0 ||
          (!network_.is_free(id) && network_.nodes[above].count > kLongSum && random_.below(4) != 0))
        break;
      id = above;
    }
    return id;
  }

  const Network& network_;
  Random& random_;
  const Readers readers_;
  Values seen_;
  Int stamp_ = 0;
  std::vector<char> is_freed_;
  std::vector<int32_t> open_;
};

}  // namespace noodle
