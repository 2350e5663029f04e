// table: the fewest items that must change for the list to be one of the rows.
#include "evaluation/invariant.hpp"
#include "model/grounder.hpp"
#include "model/tuples.hpp"

namespace noodle {
namespace {

using Rows = std::span<const std::pair<Int, int32_t>>;

template <class Value>
int32_t row_of(const Network& network, const Node& node, Value value) {
  return network.detail<Tuples>(node).find(
      [&](int32_t key) { return value(network.operands[node.first + key].node); });
}

bool all_fixed(const Network& network, const Node& node, const Range* ranges) {
  return std::ranges::all_of(network.operands_of(node),
                             [&](Operand item) { return ranges[item.node].fixed(); });
}

// Visits the rows that lie within the ranges, and gives how many it looked at.
template <class Visit>
Int each_possible_row(const Network& network, const Node& node, const Range* ranges, Visit visit) {
  const auto& table = network.detail<Tuples>(node);
  const auto items = network.operands_of(node);
  Rows fewest = table.rows_with(0, ranges[items[0].node]);
  for (int32_t column = 1; column < table.width; ++column)
    if (const Rows own = table.rows_with(column, ranges[items[column].node]); own.size() < fewest.size())
      fewest = own;
  for (const auto& [value, row] : fewest) {
    int32_t column = 0;
    while (column < table.width && ranges[items[column].node].holds(table.cell(row, column))) ++column;
    if (column == table.width) visit(row);
  }
  return Int(fewest.size());
}

// Moves to one of the nearest of some rows, among those that the items which may not move agree with.
bool aim_at_row(const Network& network, const Node& node, const Int* values, Range results, Aimer& aimer) {
  constexpr size_t kMostScanned = 400;
  const auto& table = network.detail<Tuples>(node);
  const auto items = network.operands_of(node);
  Rows rows = table.rows_with(std::max(0, table.result), results);
  const auto shared = int32_t(aimer.random.below(node.count));
  for (int32_t key = 0; key < node.count; ++key) {
    const Rows own = table.rows_with(table.column_of(key), exactly(values[items[key].node]));
    const bool narrows = key == shared && rows.size() > kMostScanned && !own.empty();
    if ((narrows || !aimer.may_move(items[key].node)) && own.size() < rows.size()) rows = own;
  }
  const size_t scanned = std::min(rows.size(), kMostScanned);
  aimer.work += Int(scanned) * node.count / 4;
  int32_t chosen = -1;
  double least = HUGE_VAL;
  for (size_t i = 0; i < scanned; ++i) {
    const int32_t row = rows[scanned < rows.size() ? aimer.random.below(rows.size()) : i].second;
    double distance = table.result < 0 || results.holds(table.cell(row, table.result))
                          ? 1.5 * aimer.random.unit()
                          : HUGE_VAL;
    for (int32_t key = 0; key < node.count && distance < least; ++key)
      if (const Int cell = table.cell(row, table.column_of(key)); cell != values[items[key].node])
        distance += aimer.may_move(items[key].node) && aimer.may_take(items[key].node, cell) ? 1 : HUGE_VAL;
    if (distance < least) least = distance, chosen = row;
  }
  aimer.all_the_way = true;
  for (int32_t key = 0; key < node.count && chosen >= 0; ++key)
    aimer.want(items[key].node, exactly(table.cell(chosen, table.column_of(key))));
  return chosen >= 0;
}

struct InTable : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    if (row_of(network, node, [&](int32_t item) { return values[item]; }) >= 0) return 0;
    const auto& table = network.detail<Tuples>(node);
    const auto items = network.operands_of(node);
    int32_t most = 0;
    // A row that first agrees in this column can agree in no more than are left.
    for (int32_t column = 0; most < table.width - std::max(column, 1); ++column)
      for (const auto& [value, row] : table.rows_with(column, exactly(values[items[column].node]))) {
        int32_t same = 1;
        for (int32_t later = column + 1; later < table.width; ++later)
          same += table.cell(row, later) == values[items[later].node];
        if ((most = std::max(most, same)) == table.width - 1) break;
      }
    return table.width - most;
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    if (!all_fixed(network, node, ranges)) return {0, node.count};
    return row_of(network, node, [&](int32_t item) { return ranges[item].low; }) >= 0 ? Range{0, 0}
                                                                                      : Range{1, node.count};
  }

  static void narrow(Propagator& p, const Node& node, Range) {
    const auto& table = p.network.detail<Tuples>(node);
    std::vector<Range> left(node.count);
    p.work += 2 * each_possible_row(p.network, node, p.ranges().data(), [&](int32_t row) {
                for (int32_t column = 0; column < node.count; ++column)
                  left[column] = hull(left[column], exactly(table.cell(row, column)));
              });
    for (int32_t column = 0; column < node.count; ++column)
      p.restrict(p.network.operands[node.first + column].node, left[column]);
  }

  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto& table = e.network.detail<Tuples>(node);
    std::vector<int32_t> open;
    std::string fields;
    for (int32_t column = 0; column < node.count; ++column)
      if (const int32_t item = e.network.operands[node.first + column].node; !e.reach[item].fixed())
        open.push_back(column), fields += e.field("exprs", e.simple(item));
    Values cells;
    each_possible_row(e.network, node, e.reach, [&](int32_t row) {
      for (int32_t column : open) cells.push_back(table.cell(row, column));
    });
    return cells.empty() ? e.clause({}) : e.post("table", fields + e.field("values", cells)), true;
  }

  bool aim(const Node& node, Int, Range, Aimer& aimer) const override {
    return aim_at_row(network_, node, values_, kAnything, aimer);
  }
};

// Presolve makes these. Where no row has the keys, the value is the column's least.
struct TupleColumn : Invariant {
  using Invariant::Invariant;

  static Int in_row(const Tuples& table, int32_t row) {
    return row < 0 ? table.results.low : table.cell(row, table.result);
  }
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return in_row(network.detail<Tuples>(node),
                  row_of(network, node, [&](int32_t item) { return values[item]; }));
  }
  static Range bound(const Network& network, const Node& node, const Range*) {
    return network.detail<Tuples>(node).results;
  }
  bool aim(const Node& node, Int, Range wanted, Aimer& aimer) const override {
    return aim_at_row(network_, node, values_, wanted, aimer);
  }
};

const Op defined[] = {define_invariant<InTable>("table", Op::Tuples),
                      define_invariant<TupleColumn>("table_column", Op::TupleColumn)};

void post(Grounder& grounder, const Term& term) {
  const std::vector<Ground> items = grounder.list(term[0]);
  const Table& table = grounder.table(term[1][0].text);
  if (table.axes[1].range.size() != std::ssize(items) || items.empty())
    grounder.refuse("table needs one item for each column of " + table.name + ", and at least one");
  if (table.axes[0].range.size() == 0) return grounder.post({1});
  const int32_t detail = grounder.shared_detail("table " + table.name, [&] {
    return Tuples(std::make_shared<Values>(table.written_out()), int32_t(items.size()));
  });
  grounder.post(grounder.over({.op = Op::Tuples, .detail = detail}, items));
}

const bool is_defined = define_constraint("table", post);

}  // namespace
}  // namespace noodle
