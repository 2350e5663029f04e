#include "orders/layout.hpp"

#include "model/circuit.hpp"

namespace noodle {
namespace {

bool read_cells(const Layout& layout, const Int* values, std::vector<Lists::List>& lists) {
  const ListArray& cells = *layout.cells;
  std::vector<char> seen(layout.size);
  for (int32_t list = 0; list < std::ssize(lists); ++list)
    for (Int at = values[cells.cell(ListArray::First, list)] - layout.low; at >= 0;
         at = values[cells.cell(ListArray::Next, at)] - layout.low) {
      if (std::exchange(seen[at], 1)) return false;
      lists[list].push_back(int32_t(at));
    }
  return true;
}

bool read_successors(const Layout& layout, const Int* next, std::vector<Lists::List>& lists,
                     std::vector<int32_t>& ends) {
  std::vector<int32_t> headed(layout.size, -1);
  for (int32_t list = 0; list < layout.lists(); ++list) headed[layout.heads[list]] = list;
  std::vector<char> seen(layout.size);
  ends.assign(lists.size(), -1);
  Int at = layout.heads[0];
  for (int32_t list = 0; !std::exchange(seen[at], 1);) {
    at = next[at] - layout.low;
    if (headed[at] >= 0)
      ends[list] = headed[at], list = headed[at];
    else
      lists[list].push_back(int32_t(at));
  }
  for (int32_t stop = 0; stop < layout.size; ++stop)
    if (!seen[stop] && (!layout.leaves_out || headed[stop] >= 0 || next[stop] - layout.low != stop))
      return false;
  return at == layout.heads[0];
}

}  // namespace

bool Layout::read(const Int* values, std::vector<Lists::List>& found, std::vector<int32_t>& ends) const {
  found.assign(lists(), {});
  if (kind == Cells) return read_cells(*this, values, found);
  if (kind == Successors) return read_successors(*this, values + first, found, ends);
  std::vector<char> seen(size);
  for (Int value : std::span(values + first, size)) {
    if (std::exchange(seen[value - low], 1)) return false;
    found[0].push_back(int32_t(value - low));
  }
  return true;
}

bool is_over(const Network& network, const Node& node, const Layout& layout) {
  int32_t expected = layout.first;
  return node.count == layout.size && std::ranges::all_of(network.operands_of(node), [&](Operand item) {
           return item.node == expected++;
         });
}

std::optional<Layout> find_layout(const Instance& instance, int32_t number) {
  const Network& network = instance.network;
  for (const ListArray& cells : network.lists)
    if (cells.array == number)
      return Layout{Layout::Cells,      cells.first, int32_t(cells.elements.size()),
                    cells.elements.low, &cells,      true};
  const Array& array = network.arrays.at(number);
  if (array.domain < 0 || array.of_sets || array.axes.size() != 1 || array.size == 0) return {};
  const Range domain = network.domains[array.domain].range;
  if (domain.size() != array.size) return {};
  for (int32_t v = array.first; v < array.first + array.size; ++v)
    if (!network.is_free(v)) return {};
  Layout layout{Layout::Successors, array.first, array.size, domain.low};
  const auto has = [&](Op op) {
    return std::ranges::any_of(network.constraints, [&](const Constraint& constraint) {
      return network.nodes[constraint.node].op == op &&
             is_over(network, network.nodes[constraint.node], layout);
    });
  };
  const std::optional<Circuit> circuit = find_circuit(instance.original.network);
  if (circuit && circuit->array == number) layout.implied_types = circuit->types;
  if (!layout.implied_types.empty() || has(Op::Circuit)) return layout.heads = layout.following = {0}, layout;
  if (has(Op::Subcircuit)) return layout.heads = layout.following = {0}, layout.leaves_out = true, layout;
  if (has(Op::AllDifferent)) return layout.kind = Layout::Positions, layout;
  return {};
}

}  // namespace noodle
