// ascending: the solutions of a selector, in order of a key.
#include <numeric>

#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

struct Ascending : Selector {
  Ascending(int32_t body_at, int32_t key_register) : body(body_at), key(key_register) { is_ordered = true; }

  // A search may free only the first few, and so breaks ties at random.
  Int list(Machine& machine, const Int*) override {
    rows.clear();
    machine.gather(body, rows);
    width = machine.register_count();
    order.resize(rows.size() / width);
    std::iota(order.begin(), order.end(), 0);
    if (machine.is_freeing()) machine.random()->shuffle(order);
    std::ranges::stable_sort(order, {}, [&](size_t row) { return rows[row * width + key]; });
    machine.steps += 10 * std::ssize(order);
    return std::ssize(order);
  }
  void take(Int row, Int* registers) const override {
    std::copy_n(rows.begin() + order[row] * width, width, registers);
  }

  int32_t body, key;
  size_t width = 0;
  Values rows;
  std::vector<size_t> order;
};

// The body ends by binding the key.
void ascending(Compiler& c, const Atom& atom) {
  const int32_t jump = c.here();
  c.emit({.code = Code::Jump});
  c.may_steer = false;
  c.sequence(atom.bodies.at(0));
  c.emit({.code = Code::Done});
  c.program.code[jump].next = c.here();
  c.emit(c.list<Ascending>(jump + 1, c.input(atom[0])));
}

const bool defined = define_atom("ascending", {AtomKind::Target::None, ascending});

}  // namespace
}  // namespace noodle
