// cell: a variable with the indices that the user declared. An imported array closes up over its fixed and
// defined cells; a table named noodle_places_ARRAY then holds each cell's place in it, from 1, or else 0.
#include <numeric>

#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

struct Cell : Selector {
  struct Slot {
    int32_t at;
    bool is_bound;
  };
  Cell(const Array& array, const Table& table, std::vector<Slot> given, bool focal)
      : first(array.first), places(table), slots(std::move(given)), is_focal(focal), starts(array.size + 2) {
    for (Int at = 0; at < std::ssize(places.cells); ++at)
      if (places.cells[at] != 0) every.push_back(at), ++starts[places.cells[at]];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    by_place = every;
    std::ranges::stable_sort(by_place, {}, [&](Int at) { return places.cells[at]; });
  }

  Int list(Machine& machine, const Int* registers) override {
    if (is_focal && machine.focus() >= 0)
      list_by_variable(machine.focus(), registers);
    else if (std::ranges::none_of(slots, &Slot::is_bound))
      return std::ssize(offsets = every);
    else if (slots.back().is_bound)
      list_by_variable(registers[slots.back().at], registers);
    else
      list_by_indices(machine, registers);
    return std::ssize(offsets = found);
  }

  // The compiler may have merged several cells into one variable.
  void list_by_variable(Int variable, const Int* registers) {
    found.clear();
    const Int place = variable - first;
    if (place < 0 || place + 2 >= std::ssize(starts)) return;
    for (Int row = starts[place]; row < starts[place + 1]; ++row) {
      bool fits = true;
      for (size_t i = 0; i < places.axes.size(); ++i)
        fits &= !slots[i].is_bound || registers[slots[i].at] == index(by_place[row], i);
      if (fits) found.push_back(by_place[row]);
    }
  }

  void list_by_indices(Machine& machine, const Int* registers) {
    found.assign(1, 0);
    for (size_t i = 0; i < places.axes.size(); ++i) {
      const auto [range, stride] = places.axes[i];
      if (slots[i].is_bound) {
        if (!range.holds(registers[slots[i].at])) return found.clear();
        for (Int& offset : found) offset += (registers[slots[i].at] - range.low) * stride;
        continue;
      }
      longer.clear();
      for (Int offset : found)
        for (Int index = range.low; index <= range.high; ++index)
          longer.push_back(offset + (index - range.low) * stride);
      found.swap(longer);
    }
    machine.steps += std::ssize(found);
    std::erase_if(found, [&](Int at) { return places.cells[at] == 0; });
  }

  Int index(Int offset, size_t axis) const {
    const auto [range, stride] = places.axes[axis];
    return range.low + offset / stride % range.size();
  }

  void take(Int row, Int* registers) const override {
    for (size_t i = 0; i < places.axes.size(); ++i)
      if (!slots[i].is_bound) registers[slots[i].at] = index(offsets[row], i);
    registers[slots.back().at] = first + places.cells[offsets[row]] - 1;
  }

  Int first;
  const Table& places;
  std::vector<Slot> slots;
  bool is_focal;                   // a search may steer it
  Values starts, every, by_place;  // offsets of the cells that hold variables; `starts` divides the last
  Values found, longer;
  std::span<const Int> offsets;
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
  const bool is_focal = c.may_steer && std::ranges::none_of(slots, &Cell::Slot::is_bound);
  c.program.steerable |= is_focal;
  c.emit(c.list<Cell>(array, **table, std::move(slots), is_focal));
  for (const Instruction& test : repeats) c.emit(test);
  c.may_steer = false;
}

const bool defined = define_atom("cell", {AtomKind::Target::Array, cell});

}  // namespace
}  // namespace noodle
