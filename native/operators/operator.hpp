// A NoodleQL operator as data. Mirrors pynoodle/_model/operator.py.
#pragma once

#include <functional>
#include <memory>

#include "common/registry.hpp"
#include "model/term.hpp"

namespace noodle {

class Compiler;
struct Atom;

// The kinds are in operators/atoms.
struct AtomKind {
  // What the target names. Names are numbered as declared, so one operator serves every instance.
  enum class Target { None, Type, Array, Domain, Expression, Order, Name };
  Target target;
  std::function<void(Compiler&, const Atom&)> compile;
  bool is_postcondition = false;
};

inline bool define_atom(const std::string& name, AtomKind kind) {
  return Registry<AtomKind>::add(name, std::move(kind));
}

// An operator's argument: one of its variables, by number, or else an integer.
struct Argument {
  int32_t slot = -1;
  Int number = 0;
  bool operator==(const Argument&) const = default;
};

struct Atom {
  const AtomKind* kind;
  int32_t target = -1;
  std::vector<Argument> arguments;
  std::vector<std::vector<Atom>> bodies;
  std::shared_ptr<const Term> expression = {};  // or the name

  Argument operator[](size_t i) const { return arguments.at(i); }
};
using Body = std::vector<Atom>;

struct Operator {
  Body body;
  int32_t slots = 0;
};

}  // namespace noodle
