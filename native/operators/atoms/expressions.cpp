// The atoms that hold an expression, and the post-conditions.
#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

int32_t calculation(Compiler& c, const Atom& atom) {
  require(bool(atom.expression), "an expression is expected");
  std::vector<int32_t> registers;
  for (Argument x : atom.arguments) registers.push_back(c.bound(x) ? c.input(x) : -1);
  return add_calculation(c.network, *atom.expression, registers, c.program.calculations);
}

// A conjunction becomes a test for each part, so that the first false one spares the rest.
void add_tests(const Program& program, int32_t root, std::vector<Instruction>& tests) {
  const Calculation& condition = program.calculations[root];
  if (condition.kind != Calculation::All) return tests.push_back({.code = Code::Holds, .b = root});
  for (int32_t i = 0; i < condition.count; ++i) add_tests(program, condition.first + i, tests);
}

void is(Compiler& c, const Atom& atom) {
  c.produce({.code = Code::Calculate, .b = calculation(c, atom)}, atom[0]);
}

void holds(Compiler& c, const Atom& atom) { add_tests(c.program, calculation(c, atom), c.program.code); }

void ensuring(Compiler& c, const Atom& atom) {
  add_tests(c.program, calculation(c, atom), c.postcondition());
}

struct Unviolated : Action {
  explicit Unviolated(int of) : type(of) {}
  bool run(Machine& machine, Int*) override { return machine.state.evaluate().violation(type) == 0; }
  int type;
};

void ensuring_satisfied(Compiler& c, const Atom& atom) {
  c.postcondition().push_back(c.call<Unviolated>(c.type(atom)));
}

const bool defined[] = {
    define_atom("is", {AtomKind::Target::Expression, is}),
    define_atom("holds", {AtomKind::Target::Expression, holds}),
    define_atom("ensuring", {AtomKind::Target::Expression, ensuring, true}),
    define_atom("ensuring_satisfied", {AtomKind::Target::Type, ensuring_satisfied, true}),
};

}  // namespace
}  // namespace noodle
