// cell: a variable with the indices that the user declared. An imported array closes up over its fixed and
// defined cells; a table named noodle_places_ARRAY then holds each cell's place in it, from 1, or else 0.
#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

struct Cell : Selector {
  struct Slot {
    int32_t at;
    bool is_bound;
  };
  Cell(const Array& array, const Table& table, std::vector<Slot> given)
      : first(array.first), places(table), slots(std::move(given)) {}

  Int list(Machine& machine, const Int* registers) override {
    offsets.assign(1, 0);
    for (size_t i = 0; i < places.axes.size(); ++i) {
      const auto [range, stride] = places.axes[i];
      const Range wanted = slots[i].is_bound ? overlap(range, exactly(registers[slots[i].at])) : range;
      longer.clear();
      for (Int offset : offsets)
        for (Int index = wanted.low; index <= wanted.high; ++index)
          longer.push_back(offset + (index - range.low) * stride);
      offsets.swap(longer);
    }
    machine.steps += std::ssize(offsets);
    const Slot own = slots.back();
    std::erase_if(offsets, [&](Int at) {
      return places.cells[at] == 0 || (own.is_bound && registers[own.at] != first + places.cells[at] - 1);
    });
    return std::ssize(offsets);
  }

  void take(Int row, Int* registers) const override {
    for (size_t i = 0; i < places.axes.size(); ++i)
      registers[slots[i].at] =
          places.axes[i].range.low + offsets[row] / places.axes[i].stride % places.axes[i].range.size();
    registers[slots.back().at] = first + places.cells[offsets[row]] - 1;
  }

  Int first;
  const Table& places;
  std::vector<Slot> slots;
  Values offsets, longer;
};

void cell(Compiler& c, const Atom& atom) {
  const Array& array = c.array(atom);
  const auto table = std::ranges::find(c.network.tables, "noodle_places_" + array.name, &Table::name);
  if (table == c.network.tables.end()) return Registry<AtomKind>::find("variable").compile(c, atom);
  const auto is_place = [&](Int place) { return 0 <= place && place <= array.size; };
  require(atom.arguments.size() == (*table)->axes.size() + 1 && !array.of_sets && !(*table)->metric &&
              std::ranges::all_of((*table)->cells, is_place),
          "a table of places does not fit its array");
  std::vector<Cell::Slot> slots;
  std::vector<Instruction> repeats;
  const auto held = c.held;
  for (const Argument& x : atom.arguments) {
    const Holds what = &x == &atom.arguments.back() ? Holds::Variable : Holds::Number;
    if (x.slot < 0 || held[x.slot] != Holds::Nothing) {
      slots.push_back({c.input(x), true});
    } else if (c.bound(x)) {
      slots.push_back({c.constant(0), false});
      repeats.push_back({.code = Code::Equal, .a = slots.back().at, .b = x.slot});
    } else {
      slots.push_back({c.bind(x, what), false});
    }
  }
  c.emit(c.list<Cell>(array, **table, std::move(slots)));
  for (const Instruction& test : repeats) c.emit(test);
  c.may_steer = false;
}

const bool defined = define_atom("cell", {AtomKind::Target::Array, cell});

}  // namespace
}  // namespace noodle
