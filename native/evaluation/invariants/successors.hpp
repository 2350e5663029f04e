// What the constraints on an array of successors share. Their operands are the array, and k its first index.
#pragma once

#include "model/grounder.hpp"

namespace noodle {

// The array that a constraint names first.
inline const Array& successor_array(Grounder& grounder, const Term& term) {
  const Array& array = grounder.array(term[0].text);
  if (array.axes.size() != 1 || array.domain < 0 ||
      grounder.network().domains[array.domain].range != array.axes[0].range)
    grounder.refuse(term.text + " needs an array of decision variables whose domain is its index set");
  return array;
}

inline void post_on_successors(Grounder& grounder, const Array& array, Op op, int32_t detail = -1) {
  std::vector<Ground> successors;
  for (int32_t i = 0; i < array.size; ++i) successors.push_back({0, array.first + i});
  grounder.post(grounder.over({.op = op, .detail = detail, .k = array.axes[0].range.low}, successors));
}

}  // namespace noodle
