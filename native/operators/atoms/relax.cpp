// relax: the variable may take any value. Its choices wait for the end of the operator.
#include "operators/compiler.hpp"

namespace noodle {
namespace {

void relax(Compiler& c, const Atom& atom) {
  c.emit({.code = Code::Relax, .a = c.variable(atom[0])});
  c.program.relaxes = true;
}

const bool defined = define_atom("relax", {AtomKind::Target::None, relax});

}  // namespace
}  // namespace noodle
