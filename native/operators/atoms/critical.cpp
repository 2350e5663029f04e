// critical: the variables or elements that the objective depends on just now, and the runs of such elements.
#include "orders/critical.hpp"

#include "operators/atoms/orders.hpp"

namespace noodle {
namespace {

const std::vector<char>& critical_nodes(Machine& machine) {
  Machine::Critical& known = machine.critical;
  const Int* values = machine.state.evaluate().values();
  if (std::exchange(known.version, machine.state.version()) != machine.state.version())
    machine.steps += 2 * machine.state.instance.found<CriticalNodes>().mark(values, known.nodes);
  return known.nodes;
}

struct CriticalVariables : Selector {
  CriticalVariables(Range among, int32_t into) : variables(among), at(into) {}
  Int list(Machine& machine, const Int*) override {
    const std::vector<char>& is_critical = critical_nodes(machine);
    if (std::exchange(version, machine.critical.version) == machine.critical.version) return std::ssize(rows);
    rows.clear();
    for (Int v = variables.low; v <= variables.high; ++v)
      if (is_critical[v]) rows.push_back(v);
    machine.steps += variables.size() / 4;
    return std::ssize(rows);
  }
  void take(Int row, Int* registers) const override { registers[at] = rows[row]; }
  Range variables;
  int32_t at;
  uint64_t version = UINT64_MAX;
  Values rows;
};

struct IsCritical : Action {
  explicit IsCritical(int32_t variable) : at(variable) {}
  bool run(Machine& machine, Int* registers) override { return critical_nodes(machine)[registers[at]]; }
  int32_t at;
};

void critical_variable(Compiler& c, const Atom& atom) {
  c.program.reads_values = true, c.may_steer = false;
  if (c.bound(atom[0])) return c.emit(c.call<IsCritical>(c.variable(atom[0])));
  c.emit(c.list<CriticalVariables>(members(c.array(atom)), c.bind(atom[0], Holds::Variable)));
}

// A search on a graph follows one critical path, or a few.
const std::vector<Run>& runs_of(const Inputs& in) {
  thread_local std::vector<Run> runs;
  Order& order = in.order;
  order.lists.lay_out();
  if (in.machine.is_live(order) && order.critical_runs(runs, in.machine.dice())) return runs;
  runs.clear();
  const std::vector<char>& is_critical = critical_nodes(in.machine);
  const Int* values = in.machine.state.values();
  const auto counts = [&](int32_t element) {
    const int32_t variable = order.variable_of(element, values);
    const int cells = variable < 0 ? 0 : in.machine.state.network.is_of_list(variable) ? 4 : 1;
    for (int part = 0; part < cells; ++part)
      if (is_critical[variable + part * order.model.elements()]) return true;
    return false;
  };
  for (const Lists::List& list : order.lists.all())
    for (size_t at = 0; at < list.size(); ++at) {
      if (!counts(list[at])) continue;
      if (at > 0 && !runs.empty() && runs.back().second == list[at - 1] &&
          order.touches(list[at - 1], list[at], values))
        runs.back().second = list[at];
      else
        runs.emplace_back(list[at], list[at]);
    }
  in.machine.steps += order.model.elements();
  return runs;
}

Int critical_elements(const Inputs& in, std::vector<Row>& rows, Random*) {
  for (const auto& [first, last] : runs_of(in))
    for (auto [list, at] = in.order.lists.place(first); at <= in.order.lists.place(last).position; ++at)
      rows.push_back({in.name(in.order.lists[list][at])});
  return 0;
}

Int critical_blocks(const Inputs& in, std::vector<Row>& rows, Random*) {
  for (const auto& [first, last] : runs_of(in))
    if (first != last) rows.push_back({in.name(first), in.name(last)});
  return 0;
}

template <RowMaker maker>
void on_order(Compiler& c, const Atom& atom) {
  c.program.reads_values |= order_named(c, atom).kind != OrderModel::Graph;
  emit_rows(c, atom, 0, maker);
}

const bool defined[] = {
    define_atom("critical", {AtomKind::Target::Array, critical_variable}),
    define_atom("critical_element", {AtomKind::Target::Order, on_order<critical_elements>}),
    define_atom("critical_block", {AtomKind::Target::Order, on_order<critical_blocks>})};

}  // namespace
}  // namespace noodle
