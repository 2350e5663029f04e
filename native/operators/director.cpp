// Families, single moves, and the neighbourhoods of constraints on sets.
#include "operators/director.hpp"

#include "operators/machine.hpp"

namespace noodle {
namespace {

bool meets(Range a, Range b) { return std::max(a.low, b.low) <= std::min(a.high, b.high); }
bool within(Range a, Range b) { return b.low <= a.low && a.high <= b.high; }

bool counts_decisions(const Network& network, const Node& node) {
  if (node.op != Op::AllDifferent && node.op != Op::Cardinality) return false;
  std::vector<int32_t> items;
  for (const Operand& item : network.operands_of(node)) {
    if (item.node >= network.decisions || network.is_cell(item.node)) return false;
    items.push_back(item.node);
  }
  std::ranges::sort(items);
  return Counting::listens(network, node) == Edge::Delta && std::ranges::adjacent_find(items) == items.end();
}

}  // namespace

Director::Director(Machine& machine)
    : machine_(machine),
      state_(machine.state),
      network_(state_.network),
      evaluator_(state_.evaluate()),
      rules_(evaluator_.invariant<SetRules>(Op::OnSets)),
      types_(network_.types.size()),
      arcs_(network_.types.size()) {
  for (int32_t v = 0; v < network_.decisions; ++v)
    if (network_.owner(v) == v) (network_.is_cell(v) ? sets_ : integers_).push_back(v);
}

const Family& Director::of_type(int type) {
  if (types_[type]) return *types_[type];
  const ConstraintType& given = network_.types[type];
  Family family{given.first, given.count, given.total};
  const auto all_are = [&](auto test) {
    return std::ranges::all_of(network_.constraints_of(type),
                               [&](const Constraint& c) { return test(network_.nodes[c.node]); });
  };
  if (all_are([](const Node& node) { return node.op == Op::OnSets || node.op == Op::Constant; }))
    family.overlaps = std::ranges::any_of(sets_, [&](int32_t set) { return places(family, set).size() > 1; });
  else if (all_are([&](const Node& node) { return counts_decisions(network_, node); }))
    family.basis = Family::Counts, arcs_[type] = &state_.instance.arcs(type);
  else
    family.basis = Family::Trial;
  return types_[type].emplace(family);
}

Family Director::of_constraint(int32_t constraint) {
  const Constraint& given = network_.constraints[constraint];
  const bool is_rule = network_.nodes[given.node].op == Op::OnSets;
  return {constraint, 1, given.node, is_rule ? Family::Rules : of_type(given.type).basis};
}

bool Director::possible(const ElementaryMove& move) const {
  const Int* values = state_.values();
  if (network_.is_cell(move.from) != move.on_sets()) return false;
  if (move.has_to() && network_.is_cell(move.to) != move.on_sets()) return false;
  const Range domain = network_.bounds[move.from];
  if (move.kind == ElementaryMove::Assign) return domain.low + move.in != values[move.from];
  if (move.kind == ElementaryMove::Exchange)
    return values[move.from] != values[move.to] && domain.holds(values[move.to]) &&
           network_.bounds[move.to].holds(values[move.from]);
  if (move.has_to() && network_.set_of(move.from).universe != network_.set_of(move.to).universe) return false;
  const auto passes = [&](Int element, Int here) {
    return element == kNone ||
           (values[move.from + element] == here && (!move.has_to() || values[move.to + element] != here));
  };
  return passes(move.out, 1) && passes(move.in, 0);
}

void Director::make(const ElementaryMove& move) {
  if (move.kind == ElementaryMove::Assign)
    return state_.write(move.from, network_.bounds[move.from].low + move.in);
  if (move.kind == ElementaryMove::Exchange) {
    const Int value = state_.values()[move.from];
    state_.write(move.from, state_.values()[move.to]);
    return state_.write(move.to, value);
  }
  for (const auto& [element, here] : {std::pair{move.out, 0}, std::pair{int32_t(move.in), 1}}) {
    if (element == kNone) continue;
    state_.write(move.from + element, here);
    if (move.has_to()) state_.write(move.to + element, 1 - here);
  }
}

std::span<const RulePlace> Director::places(const Family& family, int32_t set) const {
  if (set == kNone) return {};
  const auto& all = network_.set_of(set).places;
  auto from = std::ranges::lower_bound(all, family.first, {}, &RulePlace::constraint), to = from;
  while (to != all.end() && family.holds(to->constraint)) ++to;
  return {from, to};
}

Int Director::change(const Family& family, const ElementaryMove& move) {
  const Int* values = state_.evaluate().values();
  machine_.steps += 6;
  if (family.basis == Family::Counts) return move.on_sets() ? 0 : counted_change(family, move);
  if (family.basis == Family::Rules)
    return move.on_sets() ? change_at(rules_, places(family, move.from), places(family, move.to), move) : 0;
  const Int before = values[family.total];
  const size_t mark = state_.writes();
  make(move);
  const Int after = state_.evaluate().values()[family.total];
  state_.undo_writes(mark);
  machine_.steps += 24;
  return after - before;
}

// Moves of one kind between the same two sets come together, and their reach often decides them all.
void Director::sift(const Family& family, Range wanted, std::vector<ElementaryMove>& moves) {
  request_.family = &family;
  state_.evaluate();
  ElementaryMove last{ElementaryMove::Add, kNone};
  Range reach;
  std::erase_if(moves, [&](const ElementaryMove& move) {
    if (move.kind != last.kind || move.from != last.from || move.to != last.to) {
      last = move;
      reach = {-kLargest, kLargest};
      if (move.on_sets() && move.has_to()) {
        const Seat own = seat(move.from);
        reach = reach_with(own, own.reach(move.has_in() ? Side::Both : Side::Loses), seat(move.to), move);
      }
    }
    return !within(reach, wanted) && !wanted.holds(change(family, move));
  });
}

Range Director::reach_with(const Seat& own, Range own_reach, const Seat& other,
                           const ElementaryMove& move) const {
  if (request_.family->basis == Family::Trial || request_.family->overlaps) return {-kLargest, kLargest};
  if (own.tracker && own.tracker == other.tracker) return own.tracker->reach_between(own.index, other.index);
  return own_reach + other.reach(move.has_in() ? Side::Both : Side::Gains);
}

void Director::offer(const ElementaryMove& move, bool surely_wanted) {
  constexpr size_t kMostListed = size_t(1) << 24;
  ++machine_.steps;
  if (request_.found->size() > kMostListed) return machine_.give_up();
  if (surely_wanted || (!machine_.out_of_budget() && request_.wanted.holds(change(*request_.family, move))))
    request_.found->push_back(move);
}

void Director::list(const Family& family, const ElementaryMove& pattern, Range wanted,
                    std::span<const int32_t> partners, std::vector<ElementaryMove>& found) {
  if (network_.is_cell(pattern.from) != pattern.on_sets()) return;
  request_ = {&family, pattern, wanted, &found};
  if (pattern.complete()) return possible(pattern) ? offer(pattern) : void();
  const Int* values = state_.evaluate().values();
  const Int penalty = family.total < 0 ? 0 : values[family.total];
  machine_.steps += 6;
  if (wanted.high < -penalty) return;
  if (pattern.kind == ElementaryMove::Assign) return list_assignments();
  if (pattern.kind == ElementaryMove::Exchange) return list_exchanges(partners);

  const Seat own = seat(pattern.from);
  if (!pattern.has_to()) return list_alone(own);
  const Range reach = own.reach(pattern.has_in() ? Side::Both : Side::Loses);
  // If the other rules cannot make up for what the set's own would lose, a partner must share it.
  if (pattern.to != kNone)
    partners = {&pattern.to, 1};
  else if (own.tracker && reach.low - (penalty - own.tracker->penalty) > wanted.high)
    partners = own.tracker->rule.sets;
  for (int32_t partner : partners) list_with(own, reach, partner);
}

Director::Seat Director::seat(int32_t set) const {
  const Family& family = *request_.family;
  if (family.basis != Family::Rules || family.overlaps) return {set};
  const auto found = places(family, set);
  return found.empty() ? Seat{set} : Seat{set, &rules_.tracker(found[0].rule), found[0].index};
}

// The set's members or the others: just `only` if it is given, and none that `lacking` holds.
void Director::elements(const Seat& seat, bool members, Int only, int32_t lacking,
                        std::vector<Toggle>& found) const {
  const Int* values = state_.values();
  const auto consider = [&](int32_t element) {
    if (values[seat.set + element] == members && (lacking == kNone || !values[lacking + element]))
      found.push_back({0, element});
  };
  found.clear();
  if (only != kNone) return consider(int32_t(only));
  if (members && seat.tracker) return seat.tracker->each_member(seat.index, consider);
  const Int width = network_.set_of(seat.set).universe.size();
  for (int32_t element = 0; element < width; ++element) consider(element);
  machine_.steps += width / 4;
}

void Director::list_alone(const Seat& own) {
  const auto [family, pattern, wanted, found] = request_;
  const bool bounded = family->basis != Family::Trial && !family->overlaps;
  const Range reach = own.reach(!pattern.has_in()   ? Side::Loses
                                : pattern.has_out() ? Side::Both
                                                    : Side::Gains);
  if (bounded && !meets(reach, wanted)) return;
  const bool open = pattern.out == kNone && pattern.in == kNone;
  if (own.tracker && open && pattern.kind != ElementaryMove::Flip) {
    own.tracker->toggles(own.index, pattern.has_out(), wanted, outs_);
    for (const Toggle& toggle : outs_)
      offer({pattern.kind, own.set, kNone, pattern.has_out() ? toggle.element : kNone,
             pattern.has_in() ? toggle.element : kNone},
            true);
  } else if (own.tracker && open && own.tracker->by_element) {
    const Range gains = own.reach(Side::Gains);
    own.tracker->toggles(own.index, true, {wanted.low - gains.high, wanted.high - gains.low}, outs_);
    for (const Toggle& out : outs_) {
      own.tracker->toggles(own.index, false, {wanted.low - out.change, wanted.high - out.change}, ins_);
      for (const Toggle& in : ins_)
        offer({ElementaryMove::Flip, own.set, kNone, out.element, in.element}, true);
    }
  } else {
    if (pattern.has_out()) elements(own, true, pattern.out, kNone, outs_);
    if (pattern.has_in()) elements(own, false, pattern.in, kNone, ins_);
    list_products(pattern, bounded && within(reach, wanted));
  }
}

void Director::list_with(const Seat& own, Range own_reach, int32_t partner) {
  machine_.steps += 3;
  if (partner == own.set || !network_.is_cell(partner) ||
      network_.set_of(partner).universe != network_.set_of(own.set).universe)
    return;
  const Seat other = seat(partner);
  ElementaryMove move = request_.pattern;
  move.to = partner;
  const Range reach = reach_with(own, own_reach, other, move);
  if (!meets(reach, request_.wanted)) return;
  elements(own, true, move.out, partner, outs_);
  if (move.has_in()) elements(other, true, move.in, own.set, ins_);
  const auto adds_up = [](const Seat& seat) { return !seat.tracker || seat.tracker->by_element; };
  if (within(reach, request_.wanted))
    list_products(move, true);
  else if (move.has_in() && (own.tracker || other.tracker) && adds_up(own) && adds_up(other))
    list_sums(move);
  else
    list_products(move, false);
}

void Director::list_products(ElementaryMove move, bool all_wanted) {
  if (!move.has_out()) outs_.assign(1, {0, kNone});
  if (!move.has_in()) ins_.assign(1, {0, kNone});
  for (const Toggle& out : outs_)
    for (const Toggle& in : ins_) {
      move.out = out.element;
      move.in = in.element;
      offer(move, all_wanted);
    }
}

// A swap is two transfers whose changes add up, so each way out meets just the ways in that suit it.
void Director::list_sums(ElementaryMove move) {
  if (outs_.empty() || ins_.empty()) return;
  const auto here = places(*request_.family, move.from), there = places(*request_.family, move.to);
  for (Toggle& in : ins_)
    in.change = change_at(rules_, there, here, {ElementaryMove::Transfer, 0, 0, in.element});
  std::ranges::sort(ins_, {}, &Toggle::change);
  machine_.steps += 4 * Int(outs_.size() + ins_.size());
  for (const Toggle& out : outs_) {
    const Int by = change_at(rules_, here, there, {ElementaryMove::Transfer, 0, 0, out.element});
    auto in = std::ranges::lower_bound(ins_, request_.wanted.low - by, {}, &Toggle::change);
    for (; in != ins_.end() && in->change + by <= request_.wanted.high; ++in)
      offer({ElementaryMove::Swap, move.from, move.to, out.element, in->element}, true);
  }
}

}  // namespace noodle
