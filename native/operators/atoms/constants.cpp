// The selectors of the members of a domain, of its windows, or of a range.
#include <cmath>

#include "operators/compiler.hpp"

namespace noodle {
namespace {

void pick_number(Compiler& c, Range range, Argument d) {
  if (c.bound(d))
    c.emit({.code = Code::Within, .a = c.input(d), .range = range});
  else
    c.emit({.code = Code::Pick, .a = c.bind(d, Holds::Number), .range = range});
}

void member(Compiler& c, const Atom& atom) {
  Range range = c.network.domains.at(atom.target).range;
  if (atom.target == c.ceiling.domain) range.high = std::min(range.high, c.ceiling.high);
  pick_number(c, range, atom[0]);
}

struct Between : Selector {
  Between(int32_t from, int32_t to, int32_t into) : low(from), high(to), at(into) {}
  Int list(Machine&, const Int* registers) override {
    first = registers[low];
    return Int(std::clamp<Wide>(Wide(registers[high]) - first + 1, 0, kLargest));
  }
  void take(Int row, Int* registers) const override { registers[at] = first + row; }
  int32_t low, high, at;
  Int first = 0;
};

// Rows are every first member with every length; the atom then tests that the window ends in time.
struct Window : Selector {
  Window(Range members, int32_t from, int32_t to)
      : range(members), size(std::min<Int>(members.size(), 1 << 30)), low(from), high(to) {}
  Int list(Machine&, const Int*) override { return size * size; }
  void take(Int row, Int* registers) const override {
    registers[high] = (registers[low] = range.low + row / size) + row % size;
  }
  // Short ones are the likeliest: they cost least, and are most often accepted.
  Int draw(Int, Random& random) const override {
    const Int length = std::min(size, Int(1 + 3 * (1 / std::sqrt(1 - random.unit()) - 1)));
    return Int(random.below(size - length + 1)) * size + length - 1;
  }
  Range range;
  Int size;
  int32_t low, high;
};

void window(Compiler& c, const Atom& atom) {
  const Range range = c.network.domains.at(atom.target).range;
  const int32_t from = c.bind(atom[0], Holds::Number), to = c.bind(atom[1], Holds::Number);
  c.emit(c.list<Window>(range, from, to));
  c.emit({.code = Code::Within, .a = to, .range = range});
}

void between(Compiler& c, const Atom& atom) {
  if (atom[0].slot >= 0 || atom[1].slot >= 0) {
    const int32_t low = c.input(atom[0]), high = c.input(atom[1]);
    if (!c.bound(atom[2])) return c.emit(c.list<Between>(low, high, c.bind(atom[2], Holds::Number)));
    c.emit({.code = Code::AtMost, .a = low, .b = c.input(atom[2])});
    return c.emit({.code = Code::AtMost, .a = c.input(atom[2]), .b = high});
  }
  const Range range{atom[0].number, atom[1].number};
  require(Range{-kLargest, kLargest}.holds(range.low) && Range{-kLargest, kLargest}.holds(range.high),
          "a range is too wide");
  pick_number(c, range, atom[2]);
}

const bool defined[] = {define_atom("constant", {AtomKind::Target::Domain, member}),
                        define_atom("window", {AtomKind::Target::Domain, window}),
                        define_atom("between", {AtomKind::Target::None, between})};

}  // namespace
}  // namespace noodle
