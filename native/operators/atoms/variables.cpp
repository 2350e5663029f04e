// The selectors of variables, by index and by value.
#include "operators/compiler.hpp"

namespace noodle {
namespace {

void element(Compiler& c, const Atom& atom) {
  const Array& source = c.array(atom);
  const auto axes = std::span(source.axes).first(source.axes.size() - source.of_sets);
  require(atom.arguments.size() == axes.size() + 1, "the wrong number of indices");
  const Argument t = atom.arguments.back();
  if (c.bound(t)) {
    c.emit({.code = Code::Within, .a = c.variable(t), .range = members(source)});
  } else if (std::ranges::none_of(atom.arguments, [&](Argument x) { return c.bound(x); })) {
    c.pick_variable(t, members(source));
  } else {
    int32_t position = c.constant(source.first);
    for (size_t i = 0; i < axes.size(); ++i) {
      const Argument index = atom.arguments[i];
      if (!c.bound(index))
        c.emit({.code = Code::Pick, .a = c.bind(index, Holds::Number), .range = axes[i].range});
      const int32_t moved = i + 1 == axes.size() ? c.bind(t, Holds::Variable) : c.constant(0);
      c.emit({.code = Code::Offset,
              .a = moved,
              .b = c.input(index),
              .c = position,
              .range = axes[i].range,
              .stride = axes[i].stride});
      position = moved;
    }
    return;
  }
  for (size_t i = 0; i < axes.size(); ++i)
    c.produce({.code = Code::IndexOf,
               .b = t.slot,
               .c = c.constant(source.first),
               .range = axes[i].range,
               .stride = axes[i].stride},
              atom.arguments[i]);
}

void value(Compiler& c, const Atom& atom) {
  const Argument t = atom[0], d = atom[1];
  if (!c.bound(t) && c.bound(d)) {
    const int32_t wanted = c.input(d);
    c.emit({.code = Code::Holder,
            .a = c.bind(t, Holds::Variable),
            .b = wanted,
            .range = members(c.array(atom))});
    return;
  }
  if (!c.bound(t)) c.pick_variable(t, members(c.array(atom)));
  c.produce({.code = Code::Load, .b = c.variable(t)}, d);
}

const bool defined[] = {
    define_atom("variable", {AtomKind::Target::Array, element}),
    define_atom("value", {AtomKind::Target::Array, value}),
};

}  // namespace
}  // namespace noodle
