// Recognises, in a grounded model, an array of successors that must form one closed tour.
#pragma once

#include "model/network.hpp"

namespace noodle {

struct Circuit {
  // What a constraint type says about the array.
  enum : int { Tour = 1, Permutation = 2, Walk = 4, NoLoops = 8, Other = 16 };

  int array;
  std::vector<int> says;   // for each type
  std::vector<int> types;  // every tour satisfies these, and nothing else does
  int load_type = -1;      // a type that is one route_capacity on this array
  const Routes* routes = nullptr;
};

std::optional<Circuit> find_circuit(const Network& network);

// The part of the objective to minimise that is a cost for each arc, up to a constant: `scale` times
// either a metric table between `sites`, or else `matrix`, row by row.
struct ArcCosts {
  std::string metric;
  Values sites, matrix;
  Int scale = 1;
  bool whole = true;  // the objective has no other terms
};

// Nothing if the objective has terms, and none of them is the cost of one arc.
std::optional<ArcCosts> find_arc_costs(const Network& network, const Circuit& circuit);

}  // namespace noodle
