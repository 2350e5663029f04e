// The expressions in an operator's `is`, `holds` and `ensuring`, compiled for one instance.
#pragma once

#include "evaluation/on_demand.hpp"

namespace noodle {

struct Term;
class Machine;

// One node of an expression. Its parts lie side by side in the same list as itself.
struct Calculation {
  enum Kind : uint8_t {
    Number,    // k
    Register,  // the one numbered k
    // Elements: k, moved along `axes` by the parts.
    Cell,
    Distance,
    Decision,
    Derived,
    // These two work out only the parts that they need.
    If,
    Implies,
    Abs,
    Not,
    // Of two parts.
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    // Of any number.
    Sum,
    Least,
    Greatest,
    All,
    Any,
    Count,
    CountDistinct,
  };
  Kind kind = Number;
  int32_t first = 0, count = 0;
  Int k = 0;
  const Axis* axes = nullptr;
  const Table* table = nullptr;
};

// Adds a checked expression to `calculations`, and gives its place. ["local", K] reads registers[K].
int32_t add_calculation(const Network& network, const Term& expression, std::span<const int32_t> registers,
                        std::vector<Calculation>& calculations);

// Works out calculations in a machine's pending configuration.
class Calculator {
 public:
  explicit Calculator(Machine& machine);

  // False on overflow, or an index outside its table.
  bool calculate(const Calculation* calculations, int32_t root, const Int* registers, Int& result) {
    calculations_ = calculations;
    registers_ = registers;
    failed_ = false;
    result = value(calculations[root]);
    return !failed_;
  }

 private:
  struct Memory {
    std::optional<OnDemand> values;
    uint64_t state = 0;
  };

  Int value(const Calculation& f) {
    return f.kind == Calculation::Number     ? f.k
           : f.kind == Calculation::Register ? registers_[f.k]
                                             : compound(f);
  }
  Int compound(const Calculation& calculation);
  Int element(const Calculation& calculation);
  Int derived(int32_t variable);
  Int binary(Calculation::Kind kind, Int a, Int b);
  Int aggregate(const Calculation& calculation);
  Int fail() { return failed_ = true, 0; }

  Machine& machine_;
  const Calculation* calculations_ = nullptr;
  const Int* registers_ = nullptr;
  bool failed_ = false;
  Values items_;
  // Apart, so that a post-condition does not wipe what the pre-conditions of many moves share.
  Memory committed_, pending_;
};

}  // namespace noodle
