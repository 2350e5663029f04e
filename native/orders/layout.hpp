// How an array of decisions holds an order.
#pragma once

#include "lists/lists.hpp"
#include "model/instance.hpp"

namespace noodle {

struct Layout {
  enum Kind {
    Cells,       // of a ListArray
    Successors,  // under a circuit. Some stops are the heads of lists, and each list runs up to another's
                 // head.
    Positions,   // a permutation
  };
  Kind kind;
  int32_t first, size;  // the first variable, and the number of elements or stops
  Int low;              // the value that names the first of those
  const ListArray* cells = nullptr;
  bool leaves_out = false;

  // For successors, by list: its head, and the list whose head ends it.
  std::vector<int32_t> heads, following;
  std::vector<int> implied_types;  // every circuit satisfies these

  int32_t lists() const {
    return cells ? int32_t(cells->lists.size()) : kind == Positions ? 1 : int32_t(heads.size());
  }
  // False if the values hold no order. `ends` gets what they have for `following`.
  bool read(const Int* values, std::vector<Lists::List>& lists, std::vector<int32_t>& ends) const;
};

// With one list, if it is of successors.
std::optional<Layout> find_layout(const Instance& instance, int32_t array);

// Whether a constraint's items are the whole array, in order.
bool is_over(const Network& network, const Node& node, const Layout& layout);

}  // namespace noodle
