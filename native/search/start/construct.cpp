#include "search/start/construct.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "common/random.hpp"
#include "model/circuit.hpp"
#include "search/start/set_construction.hpp"

namespace noodle {
namespace {

constexpr Int kWidestSum = 10'000'000;

class Builder {
 public:
  Builder(const Network& network, uint64_t seed)
      : network_(network), random_(seed), values_(network.decisions), claimed_(network.decisions) {
    for (int32_t v = 0; v < network.decisions; ++v) values_[v] = any_of(network.bounds[v]);
  }

  void build_tour(const Array& array) {
    Values order(array.size);
    std::iota(order.begin(), order.end(), 0);
    random_.shuffle(order);
    for (int32_t i = 0; i < array.size; ++i)
      values_[array.first + order[i]] = array.axes[0].range.low + order[(i + 1) % array.size];
    std::fill_n(claimed_.begin() + array.first, array.size, 1);
  }

  // The elements are dealt out in a random order.
  void build_lists(const ListArray& cells) {
    using enum ListArray::Part;
    const Int none = cells.elements.low - 1;
    for (int part = 0; part < kParts; ++part)
      std::fill(&values_[0] + cells.cell(part, 0), &values_[0] + cells.cell(part + 1, 0),
                cells.range(part).low);
    std::fill(&claimed_[0] + cells.first, &claimed_[0] + cells.cell(kParts, 0), 1);
    Values order(cells.elements.size());
    std::iota(order.begin(), order.end(), 0);
    random_.shuffle(order);
    for (Int turn = 0; Int element : order) {
      const Int list = turn++ % cells.lists.size(), name = cells.elements.low + element;
      const Int last = std::exchange(values_[cells.cell(Last, list)], name);
      values_[last == none ? cells.cell(First, list) : cells.cell(Next, last - cells.elements.low)] = name;
      values_[cells.cell(Previous, element)] = last;
      values_[cells.cell(ListOf, element)] = cells.lists.low + list;
      values_[cells.cell(Position, element)] = ++values_[cells.cell(Size, list)];
    }
  }

  // All of a type's constraints, or none.
  bool build_type(int type) {
    const std::vector<char> claimed = claimed_;
    const auto constraints = network_.constraints_of(type);
    if (std::ranges::all_of(constraints, [&](const Constraint& c) { return build(network_.nodes[c.node]); }))
      return true;
    claimed_ = claimed;
    return !network_.sets.empty() && build_on_sets(type);
  }

  // Rules on sets may share cells with each other, but not with a constraint on integers.
  bool build_on_sets(int type) {
    std::vector<int32_t> cells;
    for (const Constraint& constraint : network_.constraints_of(type))
      if (const Node& node = network_.nodes[constraint.node]; node.op == Op::OnSets)
        for (const Operand& cell : network_.operands_of(node)) cells.push_back(cell.node);
    if (std::ranges::any_of(cells, [&](int32_t cell) { return claimed_[cell] == 1; }) ||
        !build_sets(network_, type, set_rules_, random_, values_))
      return false;
    for (int32_t cell : cells) claimed_[cell] = 2;
    return true;
  }

  Values take() { return std::move(values_); }

 private:
  Int any_of(Range range) { return range.low + Int(random_.below(range.size())); }

  bool build(const Node& node) {
    if (node.op == Op::Constant) return node.k == 0;
    const auto is_in_list = [&](const ListArray& cells) {
      return node.a >= cells.first && node.a < cells.cell(ListArray::Position, 0) &&
             network_.bounds[node.b] == exactly(cells.lists.low - 1);
    };
    if (node.op == Op::Equal && std::ranges::any_of(network_.lists, is_in_list)) return true;
    const bool sums = node.op == Op::Gap && network_.nodes[node.b].op == Op::Constant &&
                      network_.nodes[node.a].op == Op::Sum;
    if (node.op == Op::Subcircuit && node.count > 0) {
      const int32_t first = network_.operands[node.first].node;
      if (std::count(&claimed_[first], &claimed_[first] + node.count, 1) > 0) return false;
      return build_tour(*std::ranges::find_if(
                 network_.arrays, [&](const Array& each) { return each.first == first && each.size > 0; })),
             true;
    }
    if (!sums && node.op != Op::AllDifferent && node.op != Op::Cardinality) return false;
    const auto items = network_.operands_of(sums ? network_.nodes[node.a] : node);
    if (items.empty()) return node.op == Op::AllDifferent;
    const Range domain = network_.bounds[items[0].node];
    for (const Operand& item : items)
      if (item.node >= network_.decisions || item.weight != 1 || network_.bounds[item.node] != domain ||
          std::exchange(claimed_[item.node], 1))
        return false;
    Values chosen =
        sums ? summing_to(network_.nodes[node.b].k - network_.nodes[node.a].k, domain, items.size())
        : node.op == Op::AllDifferent ? distinct(domain, items.size())
                                      : within(network_.detail<Quotas>(node), domain, items.size());
    if (chosen.size() != items.size()) return false;
    random_.shuffle(chosen);
    for (size_t i = 0; i < items.size(); ++i) values_[items[i].node] = chosen[i];
    return true;
  }

  // The start of a shuffle of the domain, which may be too wide to write out.
  Values distinct(Range domain, size_t count) {
    std::unordered_map<Int, Int> moved;
    Values chosen;
    for (Int first = domain.low; first <= domain.high && chosen.size() < count; ++first) {
      const Int displaced = moved.try_emplace(first, first).first->second,
                drawn = any_of({first, domain.high});
      chosen.push_back(std::exchange(moved.try_emplace(drawn, drawn).first->second, displaced));
    }
    return chosen;
  }

  Values within(const Quotas& quotas, Range domain, size_t count) {
    Values chosen;
    std::unordered_map<Int, Int> room;
    Int spare = 0, bounded = 0;
    for (const Quota& quota : quotas) {
      const Int least = std::max<Int>(0, quota.least), most = std::min<Int>(quota.most, Int(count));
      if (least > (domain.holds(quota.value) ? most : 0) || most < 0 || chosen.size() + least > count)
        return {};
      if (!domain.holds(quota.value)) continue;
      chosen.insert(chosen.end(), least, quota.value);
      spare += room[quota.value] = most - least;
      ++bounded;
    }
    if (bounded == domain.size() && chosen.size() + spare < count) return {};
    while (chosen.size() < count) {
      const Int value = any_of(domain);
      if (const auto left = room.find(value); left == room.end() || left->second-- > 0)
        chosen.push_back(value);
    }
    return chosen;
  }

  Values summing_to(Int total, Range domain, size_t count) {
    Int left = total - Int(count) * domain.low;
    if (left < 0 || left > kWidestSum || left > Wide(count) * (domain.size() - 1)) return {};
    Values chosen(count, domain.low);
    for (size_t open = count; left > 0; --left) {
      Int& raised = chosen[random_.below(open)];
      if (++raised == domain.high) std::swap(raised, chosen[--open]);
    }
    return chosen;
  }

  const Network& network_;
  Random random_;
  Values values_;
  std::vector<char> claimed_;
  std::vector<int32_t> set_rules_;
};

}  // namespace

Construction construct(const Network& network, const std::vector<int>& types, uint64_t seed) {
  Builder builder(network, seed);
  std::vector<int> built;
  for (const ListArray& cells : network.lists) builder.build_lists(cells);
  const auto circuit = find_circuit(network);
  if (circuit) builder.build_tour(network.arrays[circuit->array]);
  for (int type : types)
    if ((circuit && std::ranges::count(circuit->types, type)) || builder.build_type(type))
      built.push_back(type);
  return {builder.take(), built};
}

}  // namespace noodle
