// The modifiers of integers.
#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

void set(Compiler& c, const Atom& atom) {
  c.emit({.code = Code::Set, .a = c.variable(atom[0]), .b = c.input(atom[1])});
}

void swap(Compiler& c, const Atom& atom) {
  c.emit({.code = Code::Swap, .a = c.variable(atom[0]), .b = c.variable(atom[1])});
}

void flip(Compiler& c, const Atom& atom) {
  c.emit({.code = Code::Flip, .a = c.variable(atom[0]), .b = c.input(atom[1]), .c = c.input(atom[2])});
}

// Two registers: the variable, and its new value or else the variable that now holds that.
struct Assignment {
  int32_t variable, source;
  bool copies;
};

struct Parallel : Action {
  explicit Parallel(std::vector<Assignment> given) : assignments(std::move(given)) {}

  // Two values for one variable show when the first does not last.
  bool run(Machine& machine, Int* registers) override {
    const Int* values = machine.state.values();
    machine.steps += Int(assignments.size());
    assigned.clear();
    for (const auto& [variable, source, copies] : assignments) {
      const Int value = copies ? values[registers[source]] : registers[source];
      if (!machine.allowed(registers[variable], value)) return false;
      assigned.emplace_back(int32_t(registers[variable]), value);
    }
    for (const auto& [variable, value] : assigned) machine.state.write(variable, value);
    return std::ranges::all_of(assigned, [&](const auto& each) { return values[each.first] == each.second; });
  }

  std::vector<Assignment> assignments;
  std::vector<std::pair<int32_t, Int>> assigned;
};

void parallel(Compiler& c, const Atom& atom) {
  std::vector<Assignment> all;
  for (const Atom& part : atom.bodies.at(0)) {
    const bool swaps = part.kind == &Registry<AtomKind>::find("swap");
    require(swaps || part.kind == &Registry<AtomKind>::find("set"), "parallel takes set and swap");
    const int32_t a = c.variable(part[0]), b = swaps ? c.variable(part[1]) : c.input(part[1]);
    all.push_back({a, b, swaps});
    if (swaps) all.push_back({b, a, true});
  }
  c.emit(c.call<Parallel>(std::move(all)));
}

const bool defined[] = {
    define_atom("set", {AtomKind::Target::None, set}),
    define_atom("swap", {AtomKind::Target::None, swap}),
    define_atom("flip", {AtomKind::Target::None, flip}),
    define_atom("parallel", {AtomKind::Target::None, parallel}),
};

}  // namespace
}  // namespace noodle
