// The edits of an order.
#include "operators/atoms/orders.hpp"

namespace noodle {
namespace {

using Edit = bool (*)(const Inputs&);

struct Editor : Action {
  Editor(const OrderModel& of, std::array<int32_t, 4> given, Edit how, bool changes)
      : model(of), inputs(given), edit(how), is_change(changes) {}
  bool run(Machine& machine, Int* registers) override {
    Order* order = machine.order(model);
    machine.steps += 6;
    return order && edit({machine, *order, registers, inputs}) && (!is_change || machine.edited(*order));
  }
  const OrderModel& model;
  std::array<int32_t, 4> inputs;
  Edit edit;
  bool is_change;
};

bool may_join(const Inputs& in, const Lists::Piece& piece, int32_t list) {
  const bool is_free = in.order.model.kind != OrderModel::Graph && list != kOut;
  for (int32_t i = 0; i < piece.size() && list != piece.list && !is_free; ++i)
    if (!in.order.admits(list, in.order.lists.nth(piece, i))) return false;
  return true;
}

bool move_to(const Inputs& in, Place gap) {
  const auto piece = in.segment(0);
  return piece && may_join(in, *piece, gap.list) && in.order.lists.move(*piece, gap);
}

bool move(const Inputs& in) {
  const int32_t list = in.list(2);
  const Int position = in.registers[in.at[3]];
  return list >= 0 && position >= 1 && position <= std::ssize(in.order.lists.all()[list]) + 1 &&
         move_to(in, {list, int32_t(position - 1)});
}

template <int After>
bool move_beside(const Inputs& in) {
  const Place place = in.place(2);
  return place.list != kOut && move_to(in, {place.list, place.position + After});
}

bool remove(const Inputs& in) { return move_to(in, {}); }

bool reverse(const Inputs& in) {
  auto piece = in.segment(0);
  return piece && (piece->reversed = true) && in.order.lists.move(*piece, {piece->list, piece->first});
}

bool exchange(const Inputs& in) {
  const auto one = in.segment(0), other = in.segment(2);
  return one && other && may_join(in, *one, other->list) && may_join(in, *other, one->list) &&
         in.order.lists.exchange(*one, *other);
}

bool relax(const Inputs& in) { return in.element(0) >= 0 && (in.machine.relax_element(in.element(0)), true); }

template <size_t Count, Edit edit>
void modifier(Compiler& c, const Atom& atom) {
  c.emit(c.call<Editor>(order_named(c, atom), inputs_of(c, atom, Count), edit, true));
}

void relax_element(Compiler& c, const Atom& atom) {
  const OrderModel& model = order_named(c, atom);
  if (c.program.relaxed_order && c.program.relaxed_order != &model)
    throw ModelError("an operator may relax the elements of only one order", 0);
  c.emit(c.call<Editor>(model, inputs_of(c, atom, 1), relax, false));
  c.program.relaxes = true, c.program.relaxed_order = &model;
}

constexpr auto kOrder = AtomKind::Target::Order;
const bool defined[] = {
    define_atom("move", {kOrder, modifier<4, move>}),
    define_atom("move_after", {kOrder, modifier<3, move_beside<1>>}),
    define_atom("move_before", {kOrder, modifier<3, move_beside<0>>}),
    define_atom("remove", {kOrder, modifier<2, remove>}),
    define_atom("reverse", {kOrder, modifier<2, reverse>}),
    define_atom("exchange", {kOrder, modifier<4, exchange>}),
    define_atom("relax_element", {kOrder, relax_element}),
};

}  // namespace
}  // namespace noodle
