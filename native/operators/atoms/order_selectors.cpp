// The selectors of an order's elements, segments and places.
#include "operators/atoms/orders.hpp"

namespace noodle {
namespace {

struct Rows : Selector {
  Rows(const OrderModel& of, std::array<int32_t, 4> given, std::array<int32_t, 2> bound, RowMaker how,
       bool ordered)
      : model(of), inputs(given), outputs(bound), maker(how) {
    is_ordered = ordered;
  }

  Int make(Machine& machine, const Int* registers, Random* random) {
    rows.clear();
    Order* order = machine.order(model);
    const Int count = order ? maker({machine, *order, registers, inputs}, rows, random) : 0;
    machine.steps += 2 + std::ssize(rows) / 2;
    return rows.empty() ? 0 : std::max(count, std::ssize(rows));
  }
  Int list(Machine& machine, const Int* registers) override {
    return make(machine, registers, nullptr), std::ssize(rows);
  }
  void take(Int row, Int* registers) const override {
    registers[outputs[0]] = rows[row][0], registers[outputs[1]] = rows[row][1];
  }
  Int sample(Machine& machine, Int* registers, Random& random) override {
    const Int count = make(machine, registers, is_tested ? nullptr : &random);
    if (count > 0) take(rows.size() == 1 ? 0 : Int(random.below(rows.size())), registers);
    return count;
  }

  const OrderModel& model;
  std::array<int32_t, 4> inputs;
  std::array<int32_t, 2> outputs;
  RowMaker maker;
  bool is_tested = false;
  std::vector<Row> rows;
};

// From 0, and mostly small.
Int short_draw(Int count, Random& random) {
  return random.below(8) == 0 ? Int(random.below(count))
                              : std::min(count - 1, Int(2 * (1 / std::sqrt(1 - random.unit()) - 1)));
}

Int elements(const Inputs& in, std::vector<Row>& rows, Random* random) {
  const OrderModel& model = in.order.model;
  if (const int32_t drawn = random && in.machine.is_live(in.order) ? in.order.draw(*random) : -1; drawn >= 0)
    return rows.push_back({in.name(drawn)}), model.elements();
  for (int tries = 0; random && tries < 20 && model.elements() > 0; ++tries)
    if (const auto element = int32_t(random->below(model.elements())); model.is_element[element])
      return rows.push_back({in.name(element)}), model.elements();
  for (int32_t element = 0; element < model.elements(); ++element)
    if (model.is_element[element]) rows.push_back({in.name(element)});
  return 0;
}

Int is_element(const Inputs& in, std::vector<Row>& rows, Random*) {
  return rows.resize(in.element(0) >= 0), 0;
}

template <bool Position>
Int where(const Inputs& in, std::vector<Row>& rows, Random*) {
  if (const Place place = in.place(0); place.list != kOut)
    rows.push_back({Position ? place.position + 1 : in.order.model.first_list + place.list});
  return 0;
}

template <int Step>
Int beside(const Inputs& in, std::vector<Row>& rows, Random*) {
  const auto [list, position] = in.place(0);
  if (list != kOut && position + Step >= 0 && position + Step < in.order.lists.size(list))
    rows.push_back({in.name(in.order.lists[list][position + Step])});
  return 0;
}

template <bool Last>
Int end(const Inputs& in, std::vector<Row>& rows, Random*) {
  if (const int32_t list = in.list(0); list >= 0 && !in.order.lists.all()[list].empty())
    rows.push_back({in.name(Last ? in.order.lists[list].back() : in.order.lists[list].front())});
  return 0;
}

Int onwards(const Inputs& in, std::vector<Row>& rows, Random* random) {
  const auto [list, position] = in.place(0);
  if (list == kOut) return rows.resize(in.element(0) >= 0, {in.name(in.element(0))}), 0;
  const std::span<const int32_t> rest = std::span(in.order.lists[list]).subspan(position);
  for (int32_t element : random ? rest.subspan(short_draw(std::ssize(rest), *random), 1) : rest)
    rows.push_back({in.name(element)});
  return std::ssize(rest);
}

Int along(const Inputs& in, std::vector<Row>& rows, Random*) {
  const auto piece = in.segment(0);
  for (int32_t i = 0; piece && i < piece->size(); ++i)
    rows.push_back({in.name(in.order.lists.nth(*piece, i))});
  return 0;
}

// To choose what to free, a search draws one even in a loop, which would otherwise take the first.
Int around(const Inputs& in, std::vector<Row>& rows, Random* random) {
  constexpr int32_t kLongestDrawn = 10;
  const auto [list, position] = in.place(0);
  if (list == kOut)
    return rows.resize(in.element(0) >= 0, {in.name(in.element(0)), in.name(in.element(0))}), 0;
  const Lists::List& own = in.order.lists[list];
  const auto size = int32_t(own.size());
  if (in.machine.is_freeing()) random = &in.machine.dice();
  if (random) {
    const int32_t length = 1 + int32_t(random->below(std::min(size, kLongestDrawn)));
    const int32_t first = std::clamp(position - int32_t(random->below(length)), 0, size - length);
    return rows.push_back({in.name(own[first]), in.name(own[first + length - 1])}),
           Int(position + 1) * (size - position);
  }
  for (int32_t first = position; first >= 0; --first)
    for (int32_t last = position; last < size; ++last)
      rows.push_back({in.name(own[first]), in.name(own[last])});
  return 0;
}

Int near(const Inputs& in, std::vector<Row>& rows, Random* random) {
  constexpr size_t kListed = 16, kFreed = 40;
  const int32_t own = in.element(0);
  if (own < 0) return 0;
  in.order.lists.lay_out();
  const auto nearest = in.machine.is_live(in.order) ? in.order.near(own) : std::span<const int32_t>();
  if (nearest.size() > 1 && random) {
    const double draw = random->unit();
    return rows.push_back({in.name(
               nearest[1 + size_t(draw * draw * double(std::min(nearest.size(), 2 * kListed) - 1))])}),
           kListed;
  }
  for (int32_t other : nearest.first(std::min(nearest.size(), in.machine.is_freeing() ? kFreed : kListed)))
    rows.push_back({in.name(other)});
  if (!nearest.empty()) return 0;
  rows.push_back({in.name(own)});
  for (int32_t other = 0; other < in.order.model.elements(); ++other)
    if (other != own && in.order.model.is_element[other]) rows.push_back({in.name(other)});
  if (auto others = std::span(rows).subspan(1); in.machine.is_freeing()) in.machine.dice().shuffle(others);
  return 0;
}

Int places(const Inputs& in, std::vector<Row>& rows, Random*) {
  thread_local std::vector<Place> found;
  found.clear();
  in.order.lists.lay_out();
  if (in.element(0) >= 0)
    in.machine.is_live(in.order) ? in.order.places(in.element(0), found)
                                 : in.order.Order::places(in.element(0), found);
  for (Place place : found) rows.push_back({in.order.model.first_list + place.list, place.position + 1});
  return 0;
}

Int intact(const Inputs& in, std::vector<Row>& rows, Random*) {
  const int32_t list = in.place(0).list, decisions = in.machine.state.network.decisions;
  const auto spoils = [&](int32_t number) {
    return number >= decisions && (number - decisions == in.element(0) ||
                                   (list != kOut && in.order.lists.place(number - decisions).list == list));
  };
  return rows.resize(in.element(0) >= 0 && std::ranges::none_of(in.machine.relaxed(), spoils)), 0;
}

Int variable_of(const Inputs& in, std::vector<Row>& rows, Random*) {
  in.order.lists.lay_out();
  if (const int32_t variable =
          in.element(0) < 0 ? -1 : in.order.variable_of(in.element(0), in.machine.state.values());
      variable >= 0 && !in.machine.state.network.is_of_list(variable))
    rows.push_back({variable});
  return 0;
}

template <size_t Count, RowMaker maker, bool Ordered = false>
void selector(Compiler& c, const Atom& atom) {
  emit_rows(c, atom, Count, maker, Ordered);
}

void element(Compiler& c, const Atom& atom) {
  c.bound(atom[0]) ? emit_rows(c, atom, 1, is_element) : emit_rows(c, atom, 0, elements);
}

constexpr auto kOrder = AtomKind::Target::Order;
const bool defined[] = {
    define_atom("element", {kOrder, element}),
    define_atom("list_of", {kOrder, selector<1, where<false>>}),
    define_atom("position", {kOrder, selector<1, where<true>>}),
    define_atom("previous", {kOrder, selector<1, beside<-1>>}),
    define_atom("next", {kOrder, selector<1, beside<1>>}),
    define_atom("first", {kOrder, selector<1, end<false>>}),
    define_atom("last", {kOrder, selector<1, end<true>>}),
    define_atom("segment", {kOrder, selector<1, onwards>}),
    define_atom("along", {kOrder, selector<2, along>}),
    define_atom("around", {kOrder, selector<1, around>}),
    define_atom("near", {kOrder, selector<1, near, true>}),
    define_atom("place", {kOrder, selector<1, places>}),
    define_atom("intact", {kOrder, selector<1, intact>}),
    define_atom("variable_of", {kOrder,
                                [](Compiler& c, const Atom& atom) {
                                  emit_rows(c, atom, 1, variable_of, false, Holds::Variable);
                                }}),
};

}  // namespace

void emit_rows(Compiler& c, const Atom& atom, size_t inputs, RowMaker maker, bool is_ordered, Holds last) {
  require(atom.arguments.size() >= inputs && atom.arguments.size() <= inputs + 2,
          "the wrong number of arguments");
  const auto given = inputs_of(c, atom, inputs);
  std::array outputs{c.constant(0), c.constant(0)};
  std::vector<Instruction> tests;
  for (size_t i = inputs; i < atom.arguments.size(); ++i)
    if (c.bound(atom[i]))
      tests.push_back({.code = Code::Equal, .a = outputs[i - inputs], .b = c.input(atom[i])});
    else
      outputs[i - inputs] = c.bind(atom[i], last);
  const Instruction own = c.list<Rows>(order_named(c, atom), given, outputs, maker, is_ordered);
  static_cast<Rows*>(own.selector)->is_tested = !tests.empty();
  c.emit(own);
  for (const Instruction& test : tests) c.emit(test);
  c.may_steer = false;
}

}  // namespace noodle
