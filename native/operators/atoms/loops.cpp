// The combinators. Their control flow is in the machine.
#include <utility>

#include "operators/compiler.hpp"

namespace noodle {
namespace {

// Loops other than for_each take a start, and then bind a pair.
void loop(Compiler& c, const Atom& atom, Instruction instruction) {
  const auto outer = c.held;
  const bool could_steer = std::exchange(c.may_steer, false), has_pair = instruction.code != Code::ForEach;
  c.program.depth = std::max(c.program.depth, ++c.depth);
  if (has_pair) {
    instruction.a = c.variable(atom[0]);
    instruction.b = c.bind(atom[1], Holds::Variable);
    instruction.c = c.bind(atom[2], Holds::Variable);
  }
  const int32_t head = c.here();
  c.emit(instruction);
  require(atom.bodies.size() == (has_pair ? 1 : 2), "a loop without its body");
  for (const Body& body : atom.bodies) {
    c.program.code[head].body = c.here();
    c.sequence(body);
    c.emit({.code = Code::Done});
  }
  c.program.code[head].is_ordered =
      std::any_of(c.program.code.begin() + head, c.program.code.begin() + c.program.code[head].body,
                  [](const Instruction& each) { return each.selector && each.selector->is_ordered; });
  c.program.code[head].next = c.here();
  --c.depth;
  c.may_steer = could_steer;
  c.held = outer;
}

void for_each(Compiler& c, const Atom& atom) { loop(c, atom, {.code = Code::ForEach}); }

template <bool forwards>
void breadth_first(Compiler& c, const Atom& atom) {
  const Arcs& arcs = c.instance.arcs(atom.target);
  loop(c, atom, {.code = Code::Bfs, .ends = (forwards ? arcs.forward : arcs.backward).data()});
}

template <Code code>
void iterate(Compiler& c, const Atom& atom) {
  const Array& source = c.array(atom);
  require(source.axes.size() == 1, "iterate needs an array of one dimension");
  const Int value_to_variable = source.first - source.axes[0].range.low;
  loop(c, atom, {.code = code, .range = members(source), .stride = value_to_variable});
}

const bool defined[] = {
    define_atom("for_each", {AtomKind::Target::None, for_each}),
    define_atom("bfs_over", {AtomKind::Target::Type, breadth_first<true>}),
    define_atom("bfs_over_inverted", {AtomKind::Target::Type, breadth_first<false>}),
    define_atom("iterate", {AtomKind::Target::Array, iterate<Code::Iterate>}),
    define_atom("iterate_reversed", {AtomKind::Target::Array, iterate<Code::IterateReversed>}),
};

}  // namespace
}  // namespace noodle
