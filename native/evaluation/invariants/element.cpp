// Reading a table, a metric or an array of variables at indices that vary. Outside it, each gives 0.
#include "evaluation/invariant.hpp"

namespace noodle {
namespace {

// Past this many cells, the range of the whole table stands in for that of a slice.
constexpr Int kExactCells = 1024;
constexpr Int kMostScanned = 256, kMostEncoded = 1'000'000;

// A Kind gives `cell`, which is a Range, for indices inside its table; `whole`; and kMissing.
template <class Kind>
struct Indexed : Invariant {
  using Invariant::Invariant;
  static constexpr Int kMissing = 0;

  static std::pair<Range, Range> inside(const Access& access, Range a, Range b) {
    return {overlap(a, access.a.range), overlap(b, access.b.range)};
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const Access& access = network.accesses[node.detail];
    const auto [a, b] = inside(access, ranges[node.a], ranges[node.b]);
    Range result = a == ranges[node.a] && b == ranges[node.b] ? Range{} : exactly(Kind::kMissing);
    if (Wide(a.size()) * b.size() > Kind::kExact)
      return hull(result, Kind::whole(access, node, a, b, ranges));
    for (Int x = a.low; x <= a.high; ++x)
      for (Int y = b.low; y <= b.high; ++y) result = hull(result, Kind::cell(access, node, x, y, ranges));
    return result;
  }

  // Where one index is fixed, the other loses the values at its ends that cannot serve.
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    const Access& access = p.network.accesses[node.detail];
    if (!wanted.holds(Kind::kMissing)) p.restrict(node.a, access.a.range), p.restrict(node.b, access.b.range);
    for (const bool first : {true, false}) {
      const Range other = p[first ? node.b : node.a];
      if (!other.fixed() || p.has_failed()) continue;
      const auto serves = [&](Int i) {
        const Int x = first ? i : other.low, y = first ? other.low : i;
        ++p.work;
        if (access.position(x, y) < 0) return wanted.holds(Kind::kMissing);
        return overlap(Kind::cell(access, node, x, y, p.ranges().data()), wanted).size() > 0;
      };
      Range own = p[first ? node.a : node.b];
      while (own.size() > 0 && !serves(own.low)) ++own.low;
      while (own.size() > 0 && !serves(own.high)) --own.high;
      p.restrict(first ? node.a : node.b, own);
    }
  }

  static Affine encode(Encoder& e, int32_t id) {
    const Node& node = e.network.nodes[id];
    const Access& access = e.network.accesses[node.detail];
    const auto [a, b] = inside(access, e.range(node.a), e.range(node.b));
    const Affine x = e.value(node.a), y = e.value(node.b);
    const Wide cells = Wide(a.size()) * b.size();
    if (cells > kMostEncoded) throw Encoder::TooLarge();
    if (cells == 0) return {Kind::kMissing};
    Affine index = (x - Affine{a.low}) * b.size() + y - Affine{b.low};
    std::vector<Affine> items;
    for (Int i = a.low; i <= a.high; ++i)
      for (Int j = b.low; j <= b.high; ++j) items.push_back(Kind::encode_cell(e, access, node, i, j));
    if (a != e.range(node.a) || b != e.range(node.b)) {
      const Affine place = e.variable({0, Int(cells)});
      const Literal in_a = e.lies_in(x, a), in_b = e.lies_in(y, b);
      e.under(in_a, [&] { e.under(in_b, [&] { e.linear(place - index, exactly(0)); }); });
      for (Literal in : {in_a, in_b}) e.under(~in, [&] { e.linear(place, exactly(Int(cells))); });
      items.push_back({Kind::kMissing});
      index = place;
    }
    if (items.size() == 1) return items[0];
    const bool is_plain = Wide(items.size()) == cells &&
                          std::ranges::all_of(items, [](const Affine& item) { return item.terms.empty(); });
    if (const auto* labels = !is_plain   ? nullptr
                             : b.fixed() ? e.labels(x)
                             : a.fixed() ? e.labels(y)
                                         : nullptr) {
      const Int first = b.fixed() ? a.low : b.low,
                least = std::ranges::min(items, {}, &Affine::constant).constant;
      Affine sum{least};
      for (const auto& [label, literal] : *labels)
        if ((b.fixed() ? a : b).holds(label))
          sum.add(e.number(literal), items[label - first].constant - least);
      return sum;
    }
    const Affine result = e.variable(e.range(id));
    std::string fields = e.field("linear_index", e.simple(index)) + e.field("linear_target", result);
    for (const Affine& item : items) fields += e.field("exprs", item);
    e.post("element", fields);
    return result;
  }
  // Between labels: for each first one, at most one of it and those that may not go with it.
  static bool forbid_pairs(Encoder& e, const Node& node, Range wanted) {
    const auto *firsts = e.labels(e.value(node.a)), *seconds = e.labels(e.value(node.b));
    if (!firsts || !seconds) return false;
    const Access& access = e.network.accesses[node.detail];
    for (const auto& [x, first] : *firsts) {
      Affine count = e.number(first);
      for (const auto& [y, second] : *seconds)
        if (!wanted.holds(access.position(x, y) < 0 ? Kind::kMissing
                                                    : Kind::cell(access, node, x, y, nullptr).low))
          count.add(e.number(second));
      e.linear(count, at_most(1));
    }
    return true;
  }
  static Affine encode_cell(Encoder&, const Access& access, const Node& node, Int x, Int y) {
    return {Kind::cell(access, node, x, y, nullptr).low};
  }

  Int now_at(const Access& access, const Node& node, Int x, Int y) const {
    return Kind::cell(access, node, x, y, nullptr).low;
  }

  // To an index whose cell is wanted, or else at least nearer.
  bool aim_index(const Node& node, Int now, Range wanted, Aimer& aimer, bool first) const {
    const int32_t index = first ? node.a : node.b;
    if (!aimer.may_move(index)) return false;
    const Access& access = network_.accesses[node.detail];
    const Range range = overlap(network_.bounds[index], (first ? access.a : access.b).range);
    const Int scanned = std::min(range.size(), kMostScanned), held = values_[index];
    Int least = outside(now, wanted.low, wanted.high) - 1, chosen = held, ties = 0;
    const bool keeps_near = aimer.random.below(2);
    const Int start =
        keeps_near ? std::clamp(held - scanned / 2, range.low, std::max(range.low, range.high + 1 - scanned))
                   : 0;
    aimer.work += scanned / 2;
    for (Int step = 0; step < scanned; ++step) {
      const Int i = keeps_near
                        ? start + step
                        : range.low + (scanned < range.size() ? Int(aimer.random.below(range.size())) : step);
      const Int x = first ? i : values_[node.a], y = first ? values_[node.b] : i;
      if (access.position(x, y) < 0) continue;
      const Int off =
          outside(static_cast<const Kind*>(this)->now_at(access, node, x, y), wanted.low, wanted.high);
      if (off > least || !aimer.may_take(index, i)) continue;
      ties = off < least ? 1 : ties + 1;
      least = off;
      if (ties == 1 || (keeps_near ? std::abs(i - held) < std::abs(chosen - held) + Int(aimer.random.below(2))
                                   : aimer.random.below(ties) == 0))
        chosen = i;
    }
    aimer.all_the_way = true;
    return chosen != held && aimer.want(index, exactly(chosen));
  }
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    return aimer.either([&] { return aim_index(node, now, wanted, aimer, true); },
                        [&] { return aim_index(node, now, wanted, aimer, false); });
  }
};

struct Lookup : Indexed<Lookup> {
  using Indexed::Indexed;
  static constexpr Int kExact = kExactCells;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return network.looked_up(node, values);
  }
  static bool enforce(Encoder& e, const Node& node, Range wanted) { return forbid_pairs(e, node, wanted); }
  static Slope slope(const Network& network, const Node& node, int32_t place) {
    const Access& access = network.accesses[node.detail];
    const Range a = network.bounds[node.a], b = network.bounds[node.b];
    if (place != 0 || !b.fixed() || !access.a.range.covers(a) || !access.b.range.covers(b) ||
        a.size() > kMostEncoded)
      return Either;
    int seen = Flat;
    for (Int x = a.low; x < a.high && seen != Either; ++x) {
      const Int step =
          cell(access, node, x + 1, b.low, nullptr).low - cell(access, node, x, b.low, nullptr).low;
      seen |= slope_of(step > 0, step < 0);
    }
    return Slope(seen);
  }
  static Range cell(const Access& access, const Node& node, Int x, Int y, const Range*) {
    return exactly(access.table->cells[node.k + access.position(x, y)]);
  }
  static Range whole(const Access& access, const Node&, Range, Range, const Range*) {
    return access.table->extent;
  }
};

struct Distance : Indexed<Distance> {
  using Indexed::Indexed;
  static constexpr Int kExact = 1;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const Access& access = network.accesses[node.detail];
    const Int a = values[node.a], b = values[node.b];
    return access.position(a, b) < 0 ? 0 : cell(access, node, a, b, nullptr).low;
  }
  static Range cell(const Access& access, const Node&, Int x, Int y, const Range*) {
    return exactly((*access.table->metric)(x - access.a.range.low, y - access.b.range.low));
  }
  static Range whole(const Access& access, const Node&, Range, Range, const Range*) {
    return access.table->extent;
  }
};

struct Position : Indexed<Position> {
  using Indexed::Indexed;
  static constexpr Int kExact = 1, kMissing = -1;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    return network.accesses[node.detail].position(values[node.a], values[node.b]);
  }
  static Range cell(const Access& access, const Node&, Int x, Int y, const Range*) {
    return exactly(access.position(x, y));
  }
  static Range whole(const Access& access, const Node&, Range a, Range b, const Range*) {
    return {access.position(a.low, b.low), access.position(a.high, b.high)};
  }
};

// It has no edge from the variable that it reads; the evaluator keeps it waiting there.
struct Element : Indexed<Element> {
  using Indexed::Indexed;
  static constexpr Int kExact = kExactCells;
  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const int32_t variable = network.selected(node, values);
    return variable < 0 ? 0 : values[variable];
  }
  static Range cell(const Access& access, const Node& node, Int x, Int y, const Range* ranges) {
    return ranges[node.k + access.position(x, y)];
  }
  static Range whole(const Access&, const Node& node, Range, Range, const Range* ranges) {
    return ranges[node.c];
  }
  static Slope slope(const Network&, const Node&, int32_t place) { return place == 2 ? Rises : Either; }
  static void narrow(Propagator& p, const Node& node, Range wanted) {
    Indexed::narrow(p, node, wanted);
    const Int position = p.network.accesses[node.detail].position(p[node.a].low, p[node.b].low);
    if (p[node.a].fixed() && p[node.b].fixed() && position >= 0)
      p.restrict(int32_t(node.k + position), wanted);
  }
  static Affine encode_cell(Encoder& e, const Access& access, const Node& node, Int x, Int y) {
    return e.simple(int32_t(node.k + access.position(x, y)));
  }

  Int now_at(const Access& access, const Node& node, Int x, Int y) const {
    return values_[node.k + access.position(x, y)];
  }
  bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const override {
    const int32_t variable = network_.selected(node, values_);
    return aimer.either([&] { return variable >= 0 && aimer.want(variable, wanted); },
                        [&] { return Indexed::aim(node, now, wanted, aimer); }) ||
           aimer.want_other(node.a);
  }
  void blame(const Node& node, std::vector<int32_t>& inputs) const override {
    for (int32_t input : {node.a, node.b, network_.selected(node, values_)})
      if (input >= 0) inputs.push_back(input);
  }
};

struct Hull : Invariant {
  using Invariant::Invariant;
  static Int evaluate(const Network&, const Node&, const Int*) { return 0; }
  static Slope slope(const Network&, const Node&, int32_t) { return Rises; }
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
