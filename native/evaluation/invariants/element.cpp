// Reading a table, a metric or an array of variables at indices that vary. Outside it, each gives 0.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

// Past this many cells, the range of the whole table stands in for that of a slice.
constexpr Int kExactCells = 1024;

// `within(access, a, b)` bounds the node where its indices lie in these ranges, which are inside the table.
template <class Within>
Range indexed_bound(const Network& network, const Node& node, const Range* ranges, Int missing,
                    Within within) {
  const Access& access = network.accesses[node.detail];
  const Range a = overlap(ranges[node.a], access.a.range), b = overlap(ranges[node.b], access.b.range);
  const Range stray = a == ranges[node.a] && b == ranges[node.b] ? Range{} : Range{missing, missing};
  return a.size() == 0 || b.size() == 0 ? stray : hull(stray, within(access, a, b));
}

template <class Cell>
Range slice_bound(const Access& access, Range a, Range b, Range whole, Cell cell) {
  if (Wide(a.size()) * b.size() > kExactCells) return whole;
  Range result;
  for (Int x = a.low; x <= a.high; ++x)
    for (Int y = b.low; y <= b.high; ++y) result = hull(result, cell(access.position(x, y)));
  return result;
}

struct Lookup : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return network.looked_up(node, values);
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return indexed_bound(network, node, ranges, 0, [&](const Access& access, Range a, Range b) {
      const Int* cells = access.table->cells.data() + node.k;
      return slice_bound(access, a, b, access.table->extent,
                         [&](Int at) { return Range{cells[at], cells[at]}; });
    });
  }
};

struct Distance : Invariant {
  using Invariant::Invariant;
  static Int between(const Access& access, Int a, Int b) {
    return (*access.table->metric)(a - access.a.range.low, b - access.b.range.low);
  }
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Access& access = network.accesses[node.detail];
    const Int a = values[node.a], b = values[node.b];
    return access.position(a, b) < 0 ? 0 : between(access, a, b);
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return indexed_bound(network, node, ranges, 0, [](const Access& access, Range a, Range b) {
      if (!a.fixed() || !b.fixed()) return access.table->extent;
      const Int distance = between(access, a.low, b.low);
      return Range{distance, distance};
    });
  }
};

struct Position : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return network.accesses[node.detail].position(values[node.a], values[node.b]);
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return indexed_bound(network, node, ranges, -1, [](const Access& access, Range a, Range b) {
      return Range{access.position(a.low, b.low), access.position(a.high, b.high)};
    });
  }
};

// It has no edge from the variable that it reads; the evaluator keeps it waiting there.
struct Element : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const int32_t variable = network.selected(node, values);
    return variable < 0 ? 0 : values[variable];
  }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return indexed_bound(network, node, ranges, 0, [&](const Access& access, Range a, Range b) {
      return slice_bound(access, a, b, ranges[node.c], [&](Int at) { return ranges[node.k + at]; });
    });
  }
  void blame(const Node& node, std::vector<int32_t>& inputs) const override {
    for (int32_t input : {node.a, node.b, network_.selected(node, values_)})
      if (input >= 0) inputs.push_back(input);
  }
};

struct Hull : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node&, const Int*) { return 0; }
  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    return network.hull_of_operands(node, ranges);
  }
};

const Op defined[] = {
    define_invariant<Lookup>("lookup", Op::Lookup), define_invariant<Distance>("distance", Op::Distance),
    define_invariant<Position>("position", Op::Position), define_invariant<Element>("element", Op::Element),
    define_invariant<Hull>("hull", Op::Hull)};

}  // namespace
}  // namespace noodle
