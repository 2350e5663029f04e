// What an atom is compiled with: it writes instructions, gives out registers, and checks modes.
#pragma once

#include "operators/program.hpp"

namespace noodle {

// Tracking what each slot holds keeps a number from ever being used as a variable.
enum class Holds : char { Nothing, Number, Variable };

inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(std::string("malformed operator: ") + what);
}

class Compiler {
 public:
  // For each union around an atom, two registers: the branch that was taken, and the atom's own.
  using Branches = std::vector<std::pair<int32_t, int32_t>>;

  Compiler(const Instance& of, Program& into, Ceiling below, int32_t slots)
      : instance(of), network(of.network), program(into), ceiling(below), held(slots, Holds::Nothing) {}

  void sequence(const Body& body) {
    for (const Atom& atom : body) atom.kind->compile(*this, atom);
  }
  void finish();

  int32_t here() const { return int32_t(program.code.size()); }
  void emit(Instruction instruction) { program.code.push_back(instruction); }
  // The instructions for an Action or a Selector, which the program keeps.
  template <class Kind, class... Fields>
  Instruction call(Fields&&... fields) {
    auto& kept = program.actions.emplace_back(std::make_unique<Kind>(std::forward<Fields>(fields)...));
    return {.code = Code::Call, .action = kept.get()};
  }
  template <class Kind, class... Fields>
  Instruction list(Fields&&... fields) {
    auto& kept = program.selectors.emplace_back(std::make_unique<Kind>(std::forward<Fields>(fields)...));
    return {.code = Code::List, .selector = kept.get()};
  }

  // These give registers.
  int32_t constant(Int value);
  int32_t input(Argument x);
  int32_t variable(Argument x);
  int32_t bind(Argument x, Holds what);

  bool bound(Argument x) const { return x.slot < 0 || held.at(x.slot) != Holds::Nothing; }
  // Emits an instruction whose result binds x, or is compared with it.
  void produce(Instruction instruction, Argument x);
  // Binds x to each of these variables.
  void pick_variable(Argument x, Range among);
  // The atom's target.
  const Array& array(const Atom& atom) const;
  int type(const Atom& atom) const;
  // Where to put the tests that wait for the end of the operator.
  std::vector<Instruction>& postcondition();

  const Instance& instance;
  const Network& network;
  Program& program;
  const Ceiling ceiling;
  std::vector<Holds> held;
  int32_t depth = 0;  // of the loops around
  bool may_steer = true;
  Branches branches;

 private:
  bool only_cells(Range among) const;

  std::vector<std::pair<Branches, std::vector<Instruction>>> postconditions_;
};

inline Range members(const Array& array) { return {array.first, array.first + array.size - 1}; }

}  // namespace noodle
