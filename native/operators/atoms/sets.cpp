// The members of sets, the moves on sets, and the moves that a constraint directs.
#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

// A register for each field of an elementary move that an atom has.
struct Fields {
  struct Field {
    int32_t at = -1;
    bool bound = false;
  };
  ElementaryMove::Kind kind;
  int32_t from;
  Field out, in, to;

  // The range in which a move's elements, or its new value, are offsets.
  static Range contents(const Network& network, int32_t variable) {
    return network.is_cell(variable) ? network.set_of(variable).universe : network.bounds[variable];
  }

  // The move, as far as the bound fields give it. Nothing if one of them is out of range.
  std::optional<ElementaryMove> pattern(const Network& network, const Int* r) const {
    ElementaryMove move{kind, int32_t(r[from])};
    if (network.owner(move.from) != move.from) return {};
    const Range range = contents(network, move.from);
    for (const Field& field : {out, in})
      if (field.bound && !range.holds(r[field.at])) return {};
    if (out.bound) move.out = int32_t(r[out.at] - range.low);
    if (in.bound) move.in = r[in.at] - range.low;
    if (to.bound) move.to = int32_t(r[to.at]);
    return move;
  }
};

struct MakeMove : Action {
  explicit MakeMove(Fields given) : fields(given) {}

  bool run(Machine& machine, Int* registers) override {
    const auto move = fields.pattern(machine.state.network, registers);
    if (!move || !machine.director().possible(*move)) return false;
    machine.director().make(*move);
    machine.steps += 2;
    return true;
  }

  Fields fields;
};

// Its rows are the moves that complete a pattern.
struct MoveSelector : Selector {
  explicit MoveSelector(Fields given) : fields(given) {}

  virtual void complete(Machine& machine, const ElementaryMove& pattern) = 0;

  Int list(Machine& machine, const Int* registers) override {
    found.clear();
    if (const auto move = fields.pattern(machine.state.network, registers)) {
      low = Fields::contents(machine.state.network, move->from).low;
      complete(machine, *move);
    }
    return Int(found.size());
  }
  void take(Int row, Int* registers) const override {
    if (fields.out.at >= 0) registers[fields.out.at] = low + found[row].out;
    if (fields.in.at >= 0) registers[fields.in.at] = low + found[row].in;
    if (fields.to.at >= 0) registers[fields.to.at] = found[row].to;
  }

  Fields fields;
  std::vector<ElementaryMove> found;
  Int low = 0;
};

// The members of a set are what it could drop.
struct Members : MoveSelector {
  using MoveSelector::MoveSelector;

  void complete(Machine& machine, const ElementaryMove& pattern) override {
    const Network& network = machine.state.network;
    if (!network.is_cell(pattern.from)) return;
    const Int last = fields.out.bound ? pattern.out : network.set_of(pattern.from).universe.size() - 1;
    for (int32_t element = std::max(0, pattern.out); element <= last;
         ++element, machine.steps += element % 4 == 0)
      if (machine.state.values()[pattern.from + element])
        found.push_back({ElementaryMove::Drop, pattern.from, kNone, element});
  }
};

struct Directed : MoveSelector {
  Directed(Fields given, int of, Range change) : MoveSelector(given), type(of), wanted(change) {}

  void complete(Machine& machine, const ElementaryMove& pattern) override {
    Director& director = machine.director();
    director.list(director.of_type(type), pattern, wanted, director.variables(pattern.on_sets()), found);
    std::ranges::sort(found, {}, [](const ElementaryMove& m) { return std::tuple{m.out, m.in, m.to}; });
  }

  int type;
  Range wanted;
};

// Fills the fields after `from`, and emits what `make` gives for them. A name that is bound in two fields
// is compared afterwards.
template <class Make>
void emit_with(Compiler& c, Fields fields, const Argument* next, Make make) {
  const ElementaryMove shape{fields.kind, 0};
  const auto before = c.held;
  std::vector<Instruction> tests;
  for (const auto& [field, present] :
       {std::pair{&fields.out, shape.has_out()}, std::pair{&fields.in, shape.has_in()},
        std::pair{&fields.to, shape.has_to()}}) {
    if (!present) continue;
    const Argument x = *next++;
    const bool is_variable = field == &fields.to, again = c.bound(x);
    if (x.slot < 0 || before.at(x.slot) != Holds::Nothing) {
      *field = {is_variable ? c.variable(x) : c.input(x), true};
      continue;
    }
    *field = {again ? c.constant(0) : c.bind(x, is_variable ? Holds::Variable : Holds::Number), false};
    if (again) tests.push_back({.code = Code::Equal, .a = field->at, .b = x.slot});
  }
  c.emit(make(fields));
  for (const Instruction& test : tests) c.emit(test);
}

void member(Compiler& c, const Atom& atom) {
  if (!c.bound(atom[1])) c.pick_variable(atom[1], members(c.array(atom)));
  emit_with(c, {ElementaryMove::Drop, c.variable(atom[1])}, &atom.arguments[0],
            [&](Fields fields) { return c.list<Members>(fields); });
}

void require_fields(const Atom& atom, ElementaryMove shape) {
  require(atom.arguments.size() == size_t(1 + shape.has_out() + shape.has_in() + shape.has_to()),
          "a move has the wrong number of arguments");
}

void set_move(Compiler& c, const Atom& atom, ElementaryMove::Kind kind) {
  require_fields(atom, {kind, 0});
  for (Argument x : atom.arguments) require(c.bound(x), "an input is unbound");
  emit_with(c, {kind, c.variable(atom[0])}, atom.arguments.data() + 1,
            [&](Fields fields) { return c.call<MakeMove>(fields); });
}

void directed(Compiler& c, const Atom& atom, ElementaryMove::Kind kind, Range wanted) {
  const ElementaryMove shape{kind, 0};
  require_fields(atom, shape);
  if (!c.bound(atom[0])) {
    // The span of the arrays of the move's kind. A variable of the other kind within it has no moves.
    Range among{c.network.decisions, -1};
    for (const Array& source : c.network.arrays)
      if (source.domain >= 0 && source.size > 0 && source.of_sets == shape.on_sets())
        among = {std::min(among.low, members(source).low), members(source).high};
    c.pick_variable(atom[0], among);
  }
  emit_with(c, {kind, c.variable(atom[0])}, atom.arguments.data() + 1,
            [&](Fields fields) { return c.list<Directed>(fields, c.type(atom), wanted); });
}

// A directed atom is named by a neighbourhood and a move, as in "preserving transfer".
bool define_moves() {
  using enum ElementaryMove::Kind;
  using namespace std::placeholders;
  const std::pair<std::string, ElementaryMove::Kind> moves[] = {
      {"add", Add},           {"drop", Drop},  {"flip_member", Flip}, {"transfer", Transfer},
      {"swap_members", Swap}, {"set", Assign}, {"swap", Exchange}};
  const std::pair<std::string, Range> changes[] = {
      {"decreasing ", kDecreasing}, {"preserving ", kPreserving}, {"increasing ", kIncreasing}};
  for (const auto& [name, kind] : moves) {
    if (kind < Assign) define_atom(name, {AtomKind::Target::None, std::bind(set_move, _1, _2, kind)});
    for (const auto& [change, wanted] : changes)
      define_atom(change + name, {AtomKind::Target::Type, std::bind(directed, _1, _2, kind, wanted)});
  }
  return define_atom("member", {AtomKind::Target::Array, member});
}

const bool defined = define_moves();

}  // namespace
}  // namespace noodle
