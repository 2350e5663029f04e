// The selectors of the members of a domain, or of a range.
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

void between(Compiler& c, const Atom& atom) {
  const Range range{atom[0].number, atom[1].number};
  require(Range{-kLargest, kLargest}.holds(range.low) && Range{-kLargest, kLargest}.holds(range.high),
          "a range is too wide");
  pick_number(c, range, atom[2]);
}

const bool defined[] = {define_atom("constant", {AtomKind::Target::Domain, member}),
                        define_atom("between", {AtomKind::Target::None, between})};

}  // namespace
}  // namespace noodle
