// Comparisons and arithmetic on two bound names or numbers.
#include "operators/compiler.hpp"

namespace noodle {
namespace {

template <Code code>
void compare(Compiler& c, const Atom& atom) {
  c.emit({.code = code, .a = c.input(atom[0]), .b = c.input(atom[1])});
}

template <Code code>
void calculate(Compiler& c, const Atom& atom) {
  c.produce({.code = code, .b = c.input(atom[1]), .c = c.input(atom[2])}, atom[0]);
}

const bool defined[] = {
    define_atom("=", {AtomKind::Target::None, compare<Code::Equal>}),
    define_atom("\\=", {AtomKind::Target::None, compare<Code::NotEqual>}),
    define_atom("<", {AtomKind::Target::None, compare<Code::Less>}),
    define_atom("=<", {AtomKind::Target::None, compare<Code::AtMost>}),
    define_atom("+", {AtomKind::Target::None, calculate<Code::Add>}),
    define_atom("-", {AtomKind::Target::None, calculate<Code::Subtract>}),
    define_atom("*", {AtomKind::Target::None, calculate<Code::Multiply>}),
};

}  // namespace
}  // namespace noodle
