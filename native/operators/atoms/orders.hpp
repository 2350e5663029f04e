// What the atoms on orders share. Registers hold elements and lists as a model counts them, and positions
// from 1.
#pragma once

#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {

inline const OrderModel& order_named(Compiler& c, const Atom& atom) {
  const OrderModel* model = find_order(c.instance, atom.target);
  if (!model)
    throw ModelError(
        "an operator names an order that the model does not have; one is an array of lists, of successors "
        "under circuit or subcircuit, or a permutation under all_different, or else a type of disjunctive "
        "or cumulative constraints",
        0);
  return *model;
}

// The registers of an atom's first arguments, read as an order counts.
struct Inputs {
  Machine& machine;
  Order& order;
  const Int* registers;
  const std::array<int32_t, 4>& at;

  // -1 if there is none such.
  int32_t element(size_t i) const {
    const Wide number = Wide(registers[at[i]]) - order.model.first_element;
    return number >= 0 && number < order.model.elements() && order.model.is_element[size_t(number)]
               ? int32_t(number)
               : -1;
  }
  int32_t list(size_t i) const {
    const Wide number = Wide(registers[at[i]]) - order.model.first_list;
    return number >= 0 && number < order.model.lists ? int32_t(number) : -1;
  }
  Place place(size_t i) const {
    return element(i) < 0 ? Place{} : (order.lists.lay_out(), order.lists.place(element(i)));
  }
  std::optional<Lists::Piece> segment(size_t i) const {
    return element(i) < 0 || element(i + 1) < 0 ? std::nullopt
                                                : order.lists.segment(element(i), element(i + 1));
  }
  Int name(int32_t element) const { return order.model.first_element + element; }
};

inline std::array<int32_t, 4> inputs_of(Compiler& c, const Atom& atom, size_t count) {
  std::array<int32_t, 4> at{};
  for (size_t i = 0; i < count; ++i) at[i] = c.input(atom[i]);
  return at;
}

using Row = std::array<Int, 2>;
// Appends an atom's rows. With `random` it may append just one, drawn as suits a search, and give their
// number.
using RowMaker = Int (*)(const Inputs&, std::vector<Row>&, Random* random);

// For an atom whose first `inputs` arguments are bound, and whose rows bind or test the rest.
void emit_rows(Compiler& c, const Atom& atom, size_t inputs, RowMaker maker, bool is_ordered = false,
               Holds last = Holds::Number);

}  // namespace noodle
