// Looks for a move that breaks a kept constraint type.
#pragma once

#include "synthesis/fingerprinter.hpp"

namespace noodle {

struct Verification {
  Int neighbours = 0;
  Int sampled_starts = 0;  // those with too many neighbours to list them all
  // The counterexample, where `start` is not -1.
  int start = -1, broken = -1;
  Values neighbour;
  // Whether each start leads to every other; known only where they are all the configurations there are.
  std::optional<bool> connected;
};

Verification verify(const Instance& instance, const Operator& op, const std::vector<Values>& starts,
                    const std::vector<int>& kept, bool starts_are_all, Int steps_per_start, const Flag& stop);

}  // namespace noodle
