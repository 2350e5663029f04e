#include "operators/compiler.hpp"

namespace noodle {

int32_t Compiler::constant(Int value) {
  program.registers.push_back(value);
  return int32_t(program.registers.size()) - 1;
}

int32_t Compiler::input(Argument x) {
  require(bound(x), "an input is unbound");
  return x.slot < 0 ? constant(x.number) : x.slot;
}

int32_t Compiler::variable(Argument x) {
  require(x.slot >= 0 && held.at(x.slot) == Holds::Variable, "a variable is expected");
  return x.slot;
}

int32_t Compiler::bind(Argument x, Holds what) {
  require(!bound(x), "a fresh name is expected");
  held[x.slot] = what;
  return x.slot;
}

void Compiler::produce(Instruction instruction, Argument x) {
  const bool test = bound(x);
  instruction.a = test ? constant(0) : bind(x, Holds::Number);
  emit(instruction);
  if (test) emit({.code = Code::Equal, .a = instruction.a, .b = input(x)});
}

// Where the decisions are all cells, it picks a set by its number; a stride of 1 says so.
void Compiler::pick_variable(Argument x, Range among) {
  if (only_cells(among)) {
    const int32_t number = constant(0);
    const Range numbers{network.set_at[among.low], network.set_at[among.high]};
    emit({.code = Code::Pick, .focal = may_steer, .a = number, .range = numbers, .stride = 1});
    emit({.code = Code::SetAt, .a = bind(x, Holds::Variable), .b = number});
  } else {
    emit({.code = Code::Pick, .focal = may_steer, .a = bind(x, Holds::Variable), .range = among});
  }
  program.steerable |= may_steer;
  may_steer = false;
}

bool Compiler::only_cells(Range among) const {
  return among.size() > 0 && !network.sets.empty() &&
         std::ranges::all_of(network.arrays, [&](const Array& a) {
           return a.of_sets || a.size == 0 || a.first > among.high || a.first + a.size <= among.low;
         });
}

const Array& Compiler::array(const Atom& atom) const {
  require(atom.target >= 0 && network.arrays.at(atom.target).domain >= 0, "a decision array is expected");
  return network.arrays[atom.target];
}

int Compiler::type(const Atom& atom) const {
  require(size_t(atom.target) < network.types.size(), "a constraint type is expected");
  return atom.target;
}

std::vector<Instruction>& Compiler::postcondition() {
  require(depth == 0, "a post-condition stands in a loop");
  return postconditions_.emplace_back(branches, std::vector<Instruction>{}).second;
}

void Compiler::finish() {
  if (program.relaxes) emit({.code = Code::Refill});
  program.has_postconditions = !postconditions_.empty();
  for (const auto& [around, tests] : postconditions_) {
    const int32_t after = here() + int32_t(around.size() + tests.size());
    for (const auto& [taken, wanted] : around)
      emit({.code = Code::JumpUnless, .a = taken, .b = wanted, .next = after});
    for (const Instruction& test : tests) emit(test);
  }
  emit({.code = Code::Done});
  for (const Instruction& each : program.code)
    program.reads_values |= each.code == Code::Load || each.code == Code::Holder ||
                            each.code == Code::Calculate || each.code == Code::Holds;
}

void compile(const Instance& instance, const Operator& op, Program& program, Ceiling ceiling) {
  program.code.clear();
  program.calculations.clear();
  program.actions.clear();
  program.selectors.clear();
  program.registers.assign(op.slots, 0);
  program.depth = 0;
  program.steerable = program.relaxes = program.reads_values = false;
  program.relaxed_order = nullptr;
  program.overruns = 0;
  Compiler compiler(instance, program, ceiling, op.slots);
  compiler.sequence(op.body);
  compiler.finish();
}

}  // namespace noodle
