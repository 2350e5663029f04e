// The searches that experiments/benchmarks/sequence_store.py times. They are repeatable: the moves
// that they make depend neither on the clock nor on the structure that holds the solution.
#pragma once

#include <ctime>
#include <optional>

#include "common/metric.hpp"
#include "lists/sequence/change.hpp"

namespace noodle::sequence::benchmark {

// For each node, the other nodes from the nearest outwards.
using Neighbours = std::vector<std::vector<Index>>;

struct BenchmarkResult {
  std::vector<Value> nodes;
  int64_t distance = 0, evaluations = 0, moves = 0;
  double seconds = 0;
};

// Fills in the processor time that a search takes.
template <class Search>
BenchmarkResult timed(Search search) {
  const std::clock_t start = std::clock();
  BenchmarkResult result = search();
  result.seconds = double(std::clock() - start) / CLOCKS_PER_SEC;
  return result;
}

// The search of the paper's section 6, from empty routes. It looks at up to 20 neighbours.
BenchmarkResult route(const Metric& metric, const Neighbours& neighbours, Index vehicles, double piece_ratio);

// 2-opt descent from the tour 0, 1, 2..., and again after each kick. The tour is a Sequence with
// the given ratio, or else an array with positions.
BenchmarkResult two_opt(const Metric& metric, const Neighbours& neighbours, int64_t kicks,
                        std::optional<double> piece_ratio);

}  // namespace noodle::sequence::benchmark
