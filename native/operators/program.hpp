// An operator compiled for one instance, into the machine's instructions.
#pragma once

#include "common/random.hpp"
#include "model/instance.hpp"
#include "operators/calculator.hpp"
#include "operators/operator.hpp"

namespace noodle {

struct OrderModel;

// An atom that has no instruction of its own is one of these two. Only the hottest need an instruction.

// A filter or a modifier.
struct Action {
  virtual ~Action() = default;
  virtual bool run(Machine& machine, Int* registers) = 0;
};

// It works out its rows, and then binds the registers of each in turn.
struct Selector {
  virtual ~Selector() = default;
  virtual Int list(Machine& machine, const Int* registers) = 0;
  virtual void take(Int row, Int* registers) const = 0;
  // The row of a sample.
  virtual Int draw(Int rows, Random& random) const { return Int(random.below(rows)); }
  // Binds one, and gives how many there are. Override it where that need not list them.
  virtual Int sample(Machine& machine, Int* registers, Random& random) {
    const Int rows = list(machine, registers);
    if (rows > 0) take(draw(rows, random), registers);
    return rows;
  }

  bool is_ordered = false;  // its first rows are the ones that matter most
};

enum class Code : uint8_t {
  // Choices.
  Pick,    // a: each of range
  Follow,  // b: each far end of a's arcs
  Holder,  // a: each variable of range that holds b
  List,    // each row of the selector
  Refill,  // each choice of values for the relaxed variables
  Branch,  // on at the next instruction, and then at `next`
  // Tests and arithmetic.
  Within,
  Linked,
  Call,  // the action
  Equal,
  NotEqual,
  Less,
  AtMost,
  Add,
  Subtract,
  Multiply,
  Load,       // a: the value of b
  IndexOf,    // a: b's index on the axis (range, stride); c holds its array's first variable
  Offset,     // a: c moved along the axis to index b
  SetAt,      // a: the set variable numbered b
  Calculate,  // a: the value of the calculation b
  Holds,      // the calculation b is not 0
  // Changes.
  Set,
  Swap,
  Flip,
  Relax,
  // A loop's body comes straight after it, and `next` after that.
  ForEach,
  Bfs,
  Iterate,
  IterateReversed,
  Jump,
  JumpUnless,  // a equals b
  Done,
};

struct Instruction {
  Code code;
  bool focal = false;       // the first free choice of a variable, which a search may steer
  bool is_ordered = false;  // a loop, by its selector
  int32_t a = 0, b = 0, c = 0;
  int32_t next = 0, body = 0;
  Range range = {};
  Int stride = 0;
  const Ends* ends = nullptr;
  Action* action = nullptr;
  Selector* selector = nullptr;
};

// A lower top for one domain, so that a search under a bound wastes no time above it.
struct Ceiling {
  int domain = -1;
  Int high = 0;
};

struct Program {
  std::vector<Instruction> code;
  std::vector<Calculation> calculations;
  std::vector<std::unique_ptr<Action>> actions;
  std::vector<std::unique_ptr<Selector>> selectors;
  Values registers;   // the operator's variables, then constants and temporaries
  int32_t depth = 0;  // of nested loops
  bool steerable = false, relaxes = false, has_postconditions = false;
  bool reads_values = false;  // beyond the lists of an order
  const OrderModel* relaxed_order = nullptr;
  int32_t overruns = 0;  // ample budgets spent since it last gave a neighbour
};

// Reuses the program's memory. Throws std::invalid_argument on a body that is not well moded.
void compile(const Instance& instance, const Operator& op, Program& program, Ceiling ceiling = {});

}  // namespace noodle
