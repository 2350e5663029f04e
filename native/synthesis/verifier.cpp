#include "synthesis/verifier.hpp"

#include <unordered_map>
#include <utility>

namespace noodle {
namespace {

using Graph = std::vector<std::vector<int32_t>>;

bool first_reaches_all(const Graph& graph) {
  std::vector<char> seen(graph.size());
  std::vector<int32_t> reached{0};
  seen[0] = 1;
  for (size_t i = 0; i < reached.size(); ++i)
    for (int32_t to : graph[reached[i]])
      if (!std::exchange(seen[to], 1)) reached.push_back(to);
  return reached.size() == graph.size();
}

uint64_t hash_of(const Values& values) {
  uint64_t hash = 0;
  for (size_t variable = 0; variable < values.size(); ++variable) hash += mix(variable, values[variable]);
  return hash;
}

}  // namespace

Verification verify(const Instance& instance, const Operator& op, const std::vector<Values>& starts,
                    const std::vector<int>& kept, bool starts_are_all, Int steps_per_start,
                    const Flag& stop) {
  Verification result;
  State state(instance);
  Machine machine(state);
  machine.interrupted = [&] { return stop.raised.load(); };
  Program program;
  compile(instance, op, program);
  Random random(starts.size());
  std::unordered_map<uint64_t, int32_t> numbers;
  if (starts_are_all)
    for (const Values& start : starts) numbers.emplace(hash_of(start), int32_t(numbers.size()));
  Graph forward(numbers.size()), backward(numbers.size());

  for (int32_t from = 0; from < int32_t(starts.size()) && !stop.raised; ++from) {
    state.reset(starts[from].data());
    const uint64_t start_hash = hash_of(starts[from]);
    const auto sound = [&] {
      ++result.neighbours;
      uint64_t hash = start_hash;
      for (const Change& c : state.changes()) hash += mix(c.variable, c.after) - mix(c.variable, c.before);
      if (const auto known = numbers.find(hash); known != numbers.end()) {
        forward[from].push_back(known->second);
        backward[known->second].push_back(from);
        return true;
      }
      if ((result.broken = first_broken(state.evaluate(), kept)) < 0) return true;
      result.start = from;
      result.neighbour.assign(state.values(), state.values() + instance.network.decisions);
      return false;
    };
    for (machine.open(program, steps_per_start); machine.next();)
      if (!sound()) return result;
    if (!machine.out_of_budget()) continue;
    ++result.sampled_starts;
    for (machine.open(program, steps_per_start); !machine.out_of_budget();)
      if (machine.sample(random) && !sound()) return result;
  }
  if (!numbers.empty() && result.sampled_starts == 0)
    result.connected = first_reaches_all(forward) && first_reaches_all(backward);
  return result;
}

}  // namespace noodle
