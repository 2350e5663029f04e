// The atoms on the arcs of the Typed Constraint Network.
#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

void arc(Compiler& c, const Atom& atom) {
  const Arcs& arcs = c.instance.arcs(atom.target);
  const Argument from = atom[0], to = atom[1];
  if (!c.bound(from) && !c.bound(to)) c.pick_variable(from, {0, c.network.decisions - 1});
  if (!c.bound(to))
    c.emit({.code = Code::Follow,
            .a = c.variable(from),
            .b = c.bind(to, Holds::Variable),
            .ends = arcs.forward.data()});
  else if (!c.bound(from))
    c.emit({.code = Code::Follow,
            .a = c.variable(to),
            .b = c.bind(from, Holds::Variable),
            .ends = arcs.backward.data()});
  else
    c.emit({.code = Code::Linked, .a = c.variable(from), .b = c.variable(to), .ends = arcs.forward.data()});
}

struct ArcTest : Action {
  ArcTest(const Arcs& of, int32_t from_at, int32_t to_at, bool wants_violated)
      : arcs(of), a(from_at), b(to_at), violated(wants_violated) {}

  bool run(Machine& machine, Int* registers) override {
    const auto from = int32_t(registers[a]), to = int32_t(registers[b]);
    machine.steps += Int(arcs.mentions[from].size() + machine.state.writes());
    return arcs.forward[from].links(from, to) &&
           arcs.violated(from, to, machine.state.evaluate().values()) == violated;
  }

  const Arcs& arcs;
  int32_t a, b;
  bool violated;
};

template <bool violated>
void test(Compiler& c, const Atom& atom) {
  c.emit(c.call<ArcTest>(c.instance.arcs(atom.target), c.variable(atom[0]), c.variable(atom[1]), violated));
}

const bool defined[] = {
    define_atom("constraint", {AtomKind::Target::Type, arc}),
    define_atom("is_satisfied", {AtomKind::Target::Type, test<false>}),
    define_atom("is_violated", {AtomKind::Target::Type, test<true>}),
};

}  // namespace
}  // namespace noodle
