// Branches joined by `;`.
#include "operators/compiler.hpp"

namespace noodle {
namespace {

bool has_postcondition(const Atom& atom) {
  return atom.kind->is_postcondition || std::ranges::any_of(atom.bodies, [](const Body& b) {
           return std::ranges::any_of(b, has_postcondition);
         });
}

void alternatives(Compiler& c, const Atom& atom) {
  require(!atom.bodies.empty(), "a union of nothing");
  const auto outer = c.held;
  const bool could_steer = c.may_steer;
  std::vector<Holds> common;
  std::vector<int32_t> exits;
  const bool notes_branch = has_postcondition(atom);
  if (notes_branch) c.branches.emplace_back(c.constant(0), -1);
  for (size_t i = 0; i < atom.bodies.size(); ++i) {
    const int32_t branch = c.here(), left = int32_t(atom.bodies.size() - i);
    if (left > 1) c.emit({.code = Code::Branch, .a = left});
    if (notes_branch) {
      auto& [taken, own] = c.branches.back();
      own = c.constant(Int(i));
      c.emit({.code = Code::Add, .a = taken, .b = own, .c = c.constant(0)});
    }
    c.held = outer;
    c.may_steer = could_steer;
    c.sequence(atom.bodies[i]);
    if (i == 0) common = c.held;
    for (size_t slot = 0; slot < common.size(); ++slot)
      if (common[slot] != c.held[slot]) common[slot] = Holds::Nothing;
    if (left == 1) break;
    exits.push_back(c.here());
    c.emit({.code = Code::Jump});
    c.program.code[branch].next = c.here();
  }
  for (int32_t exit : exits) c.program.code[exit].next = c.here();
  if (notes_branch) c.branches.pop_back();
  c.held = common;
  c.may_steer = false;
}

const bool defined = define_atom("or", {AtomKind::Target::None, alternatives});

}  // namespace
}  // namespace noodle
