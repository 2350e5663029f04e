// nearest: the columns of a table, by ascending value in one row.
#include <numeric>

#include "operators/compiler.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

constexpr size_t kKept = 48, kListedInSearch = 16;

struct Nearest : Selector {
  Nearest(const Table& of, int32_t row, int32_t column) : table(of), from(row), to(column) {
    is_ordered = true;
  }

  // Ties go by index. A search keeps the first few of each row, and looks no further.
  Int list(Machine& machine, const Int* registers) override {
    if (!table.axes[0].range.holds(registers[from])) return 0;
    const Int row = registers[from] - table.axes[0].range.low;
    if (!machine.is_freeing() && !machine.state.view())
      return std::ssize(columns = sorted(machine, row, SIZE_MAX, whole));
    return std::min<Int>(std::ssize(columns = first_few(machine, row)),
                         machine.is_freeing() ? kKept : kListedInSearch);
  }
  void take(Int row, Int* registers) const override {
    registers[to] = table.axes[1].range.low + columns[row];
  }
  Int sample(Machine& machine, Int* registers, Random& random) override {
    const Range range = table.axes[1].range;
    if (!table.axes[0].range.holds(registers[from]) || range.size() == 0) return 0;
    columns = first_few(machine, registers[from] - table.axes[0].range.low);
    const double draw = random.unit();
    if (random.below(16) == 0)
      registers[to] = range.low + Int(random.below(range.size()));
    else
      take(Int(draw * draw * double(columns.size())), registers);
    return std::ssize(columns);
  }

  std::span<const int32_t> first_few(Machine& machine, Int row) {
    std::vector<int32_t>& own = kept[row];
    return own.empty() ? sorted(machine, row, kKept, own) : own;
  }
  std::span<const int32_t> sorted(Machine& machine, Int row, size_t most, std::vector<int32_t>& into) {
    keyed.clear();
    for (int32_t column = 0; column < table.axes[1].range.size(); ++column)
      keyed.emplace_back(
          table.metric ? (*table.metric)(row, column) : table.cells[row * table.axes[0].stride + column],
          column);
    most = std::min(most, keyed.size());
    std::ranges::partial_sort(keyed, keyed.begin() + most);
    into.resize(most);
    for (size_t i = 0; i < most; ++i) into[i] = keyed[i].second;
    machine.steps += 2 * std::ssize(keyed) + 10 * Int(most);
    return into;
  }

  const Table& table;
  int32_t from, to;
  std::span<const int32_t> columns;
  std::vector<int32_t> whole;
  std::unordered_map<Int, std::vector<int32_t>> kept;
  std::vector<std::pair<Int, int32_t>> keyed;
};

void nearest(Compiler& c, const Atom& atom) {
  const auto table = std::ranges::find(c.network.tables, atom.expression->text, &Table::name);
  require(table != c.network.tables.end() && (*table)->axes.size() == 2,
          "a table of two dimensions is expected");
  const int32_t from = c.input(atom[0]);
  c.emit(c.list<Nearest>(**table, from, c.bind(atom[1], Holds::Number)));
  c.may_steer = false;
}

const bool defined = define_atom("nearest", {AtomKind::Target::Name, nearest});

}  // namespace
}  // namespace noodle
