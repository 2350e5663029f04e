// The plain arithmetic that lies directly above the decisions, as straight-line code.
#pragma once

#include "evaluation/move.hpp"
#include "model/network.hpp"

namespace noodle {

class Sweep {
 public:
  explicit Sweep(const Network& network);

  size_t size() const { return steps_.size(); }
  bool covers(int32_t node) const { return covered_[node]; }
  // No earlier step reads these variables.
  size_t first_step(std::span<const Change> changes) const {
    size_t first = size();
    for (const Change& change : changes) first = std::min<size_t>(first, first_reader_[change.variable]);
    return first;
  }

  // Tells `changed` of each node that gets a new value, its old one, and whether an uncovered node reads it.
  template <class Changed>
  void run(size_t first, Int* values, Changed changed) const {
    for (const Step& step : std::span(steps_).subspan(first)) {
      const Int a = values[step.a], b = values[step.b];
      const Int value = step.kind == Step::Add       ? a + b + step.k
                        : step.kind == Step::Greater ? std::max(a, b)
                        : step.kind == Step::Read    ? step.cells[a + step.k]
                                                     : other(step.node, values);
      if (const Int was = std::exchange(values[step.node], value); was != value)
        changed(step.node, was, step.is_read_beyond);
    }
  }

 private:
  struct Step {
    enum Kind : char { Add, Greater, Read, Other };
    Kind kind;
    bool is_read_beyond;
    int32_t node, a, b;
    Int k = 0;
    const Int* cells = nullptr;
  };
  Step step_for(int32_t id) const;
  Int other(int32_t node, const Int* values) const;

  const Network& network_;
  std::vector<Step> steps_;
  std::vector<char> covered_;
  std::vector<int32_t> first_reader_;
};

}  // namespace noodle
