// Stands for some of a state's decisions in a form that is quicker to change, such as an order.
#pragma once

#include "common/integers.hpp"

namespace noodle {

class State;

// It has a committed form, and a pending one. The decisions get their values only when something reads them.
class View {
 public:
  virtual ~View() = default;

  // Equal at two moments only if the pending forms are.
  virtual Int version() const = 0;
  virtual void undo() = 0;
  virtual void commit() = 0;
  // Writes the decisions of the pending form. It may skip what has not changed since written() was called.
  virtual void write(State& state) = 0;
  virtual void written() {}
};

}  // namespace noodle
