// The selector of the variables of greatest conflict.
#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

struct MostConflicting : Selector {
  MostConflicting(const Array& array, int32_t into, bool is_bound)
      : among(members(array)),
        width(int32_t(array.of_sets ? array.axes.back().range.size() : 1)),
        at(into),
        bound(is_bound) {}

  Int list(Machine& machine, const Int* registers) override {
    const Evaluator& evaluator = machine.state.evaluate();
    Int most = 0;
    found.clear();
    for (auto v = int32_t(among.low); v <= among.high; v += width) {
      const Int conflict = evaluator.conflict(v);
      if (conflict > most) most = conflict, found.clear();
      if (conflict == most) found.push_back(v);
      machine.steps += 3 * Int(machine.state.network.types.size());
    }
    if (bound) std::erase_if(found, [&](int32_t v) { return v != registers[at]; });
    return Int(found.size());
  }
  void take(Int row, Int* registers) const override { registers[at] = found[row]; }

  Range among;
  int32_t width, at;
  bool bound;
  std::vector<int32_t> found;
};

void compile_atom(Compiler& c, const Atom& atom) {
  const bool bound = c.bound(atom[0]);
  const int32_t at = bound ? c.variable(atom[0]) : c.bind(atom[0], Holds::Variable);
  c.emit(c.list<MostConflicting>(c.array(atom), at, bound));
  c.may_steer = false;
}

const bool defined = define_atom("most_conflicting", {AtomKind::Target::Array, compile_atom});

}  // namespace
}  // namespace noodle
