// The Typed Constraint Network: which variables each constraint type links.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>

#include "model/network.hpp"

namespace noodle {

// The far ends of one variable's arcs, ascending. The members of a wide constraint share one list,
// which holds each of them too, so a variable without a loop skips itself.
struct Ends {
  const int32_t* list = nullptr;
  int32_t size = 0;
  bool loops = false;
  bool dense = false;  // the list is a run of consecutive variables

  bool links(int32_t from, Int to) const {
    if (to == from) return loops;
    if (dense) return list[0] <= to && to < list[0] + size;
    return std::binary_search(list, list + size, to);
  }
};

// One way in which a constraint mentions a variable; `item` is a position in an all_different.
struct Mention {
  int32_t constraint, item;
};

// The arcs of one constraint type between decision variables.
class Arcs {
 public:
  Arcs(const Network& network, int type);
  Arcs(const Arcs&) = delete;

  std::vector<Ends> forward, backward;
  std::vector<std::vector<Mention>> mentions;  // by ascending constraint

  // `values` covers every node, and the arc exists.
  bool violated(int32_t from, int32_t to, const Int* values) const;

 private:
  struct Shape {
    std::vector<int32_t> scope;  // its decision variables
    int32_t from = -1, to = -1;  // set for a loop or a one-way arc
  };
  void link(std::vector<Ends>& ends, bool forwards);

  const Network& network_;
  int32_t first_;
  std::vector<Shape> shapes_;
  std::deque<std::vector<int32_t>> lists_;
};

// Every offset that an Element can read, leaving out the cells that its fixed indices exclude.
void each_offset(const Network& network, const Node& node, const std::function<void(Int)>& visit);
Int offset_count(const Network& network, const Node& node);

// Lists the variables that a node mentions, ascending.
class ScopeFinder {
 public:
  explicit ScopeFinder(const Network& network) : network_(network), seen_(network.nodes.size()) {}
  std::vector<int32_t> operator()(int32_t root);

 private:
  const Network& network_;
  std::vector<int32_t> seen_;
  int32_t stamp_ = 0;
};

}  // namespace noodle
