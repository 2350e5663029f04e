#include "orders/routes/arc_reader.hpp"

namespace noodle {
namespace {

constexpr Int kLowestTime = -(Int(1) << 52);

}  // namespace

void ArcReader::assume(Arc arc) {
  const Layout& layout = model_.layout;
  const auto [from, to, list] = arc;
  reducer.begin();
  if (layout.kind == Layout::Successors) {
    reducer.assume(layout.first + from, layout.low + to);
    for (const auto& [node, constant, by_stop] : model_.inward[to]) {
      const Operand own = (*by_stop)[from];
      const Form value = own.node < 0 ? Reducer::constant(0) : reducer.form(own.node);
      reducer.assume(node, value.is_constant() ? Reducer::constant(constant + own.weight * value.value)
                           : own.weight == 1 && constant == 0 ? value
                                                              : Form{});
    }
    return;
  }
  using enum ListArray::Part;
  const ListArray& cells = *layout.cells;
  const int32_t n = layout.size;
  const auto name = [&](int32_t stop) { return layout.low + (stop < n && !is_out(arc) ? stop : -1); };
  const Int in = cells.lists.low + (is_out(arc) ? -1 : from >= n ? from - n : to >= n ? to - n : list);
  reducer.assume(from < n ? cells.cell(Next, from) : cells.cell(First, from - n), name(to));
  reducer.assume(to < n ? cells.cell(Previous, to) : cells.cell(Last, to - n), name(from));
  for (int32_t stop : {from, to})
    if (stop < n) reducer.assume(cells.cell(ListOf, stop), in);
}

void ArcReader::assume_at(int32_t position, int32_t from, int32_t to) {
  const Layout& layout = model_.layout;
  reducer.begin();
  if (position > 0) reducer.assume(layout.first + position - 1, layout.low + from);
  reducer.assume(layout.first + position, layout.low + to);
}

Int ArcReader::sum_at(int32_t position, int32_t from, int32_t to) {
  assume_at(position, from, to);
  Int total = 0;
  for (const ArcTerm& term : model_.entering[position]) total += term.weight * reducer.form(term.node).value;
  return total;
}

template <class Visit>
void ArcReader::each_term(Arc arc, Visit visit) {
  assume(arc);
  for (const auto* terms : {&model_.leaving[arc.from], &model_.entering[arc.to]})
    for (const ArcTerm& term : *terms)
      if (!term.is_item || !is_out(arc)) visit(term);
}

Int ArcReader::sum(Arc arc, int32_t field) {
  const int32_t n = model_.layout.size;
  Int total = 0;
  if (model_.layout.kind != Layout::Positions) {
    each_term(arc, [&](const ArcTerm& term) {
      if (term.field == field) total += term.weight * reducer.form(term.node).value;
    });
  } else if (arc.from != arc.to && field == kCost) {
    // What the last position has beyond the others is the cost of the arc to the end.
    const int32_t other = (arc.from + 1) % n;
    total = arc.from == n ? sum_at(0, 0, arc.to)
            : arc.to == n ? sum_at(n - 1, other, arc.from) - sum_at(n / 2, other, arc.from)
                          : sum_at(n / 2, arc.from, arc.to);
  }
  return total;
}

Reducer::Verdict ArcReader::relate(const ArcTerm& term) {
  relation.clear();
  const Reducer::Verdict verdict =
      term.defined < 0 ? reducer.require(term.node, exactly(0), relation)
                       : reducer.equate(reducer.form(term.defined), reducer.form(term.node), relation);
  return verdict == Reducer::Holds && !relation.any.empty() ? Reducer::Unknown : verdict;
}

bool ArcReader::apply(const ArcTerm& term, Arc arc, Int* record) const {
  static const Carried kNumber{.floor = 0};
  bool is_whole = true;
  for (Difference each : relation.all) {
    const int32_t number = model_.carried[std::max(each.plus, each.minus)].chain;
    if (number < 0 || !model_.chains[number].is_sound) return false;
    const Chain& chain = model_.chains[number];
    if (chain.sign < 0) std::swap(each.plus, each.minus);
    // It now says: raised >= source + offset.
    const Carried& source = each.plus < 0 ? kNumber : model_.carried[each.plus];
    const Carried& raised = each.minus < 0 ? kNumber : model_.carried[each.minus];
    if (std::min(each.plus, each.minus) >= 0 && source.chain != raised.chain) return false;
    const int32_t up = chain.forwards ? arc.from : arc.to, down = chain.forwards ? arc.to : arc.from;
    Int* const own = record + model_.chain_field(number);
    if (each.minus < 0) {
      record[kViolation] += source.floor > -each.offset;
      if (source.stop == down)
        own[kChainFields * model_.chains.size()] =
            std::min(own[kChainFields * model_.chains.size()], -each.offset - source.offset);
      else if (source.stop == up)
        own[kLimit] = std::min(own[kLimit], -each.offset - source.offset);
      else
        is_whole &= source.stop < 0;
    } else if (each.minus == chain.entries[down] && (!chain.is_defined || term.defined == each.minus) &&
               (source.stop < 0 || source.stop == up)) {
      own[kFloor] = std::max(own[kFloor], source.floor + each.offset);
      if (source.stop >= 0) own[kStep] = std::max(own[kStep], source.offset + each.offset);
    } else {
      is_whole &= relation.is_equation && source.stop == down;  // its other side
    }
  }
  return is_whole;
}

// Past the record, each chain has room for a cap on its value at the arc's end.
void ArcReader::clear(Int* record) const {
  std::fill_n(record, model_.sums(), 0);
  for (size_t chain = 0; chain < model_.chains.size(); ++chain) {
    Int* const own = record + model_.chain_field(chain);
    own[kFloor] = kLowestTime, own[kStep] = kNever,
    own[kLimit] = own[kChainFields * model_.chains.size()] = kLargest;
  }
}

void ArcReader::fill(Arc arc, Int* result) {
  thread_local Values room;
  room.resize(2 * model_.fields());
  Int* const record = room.data();
  clear(record);
  if (model_.layout.kind == Layout::Positions)
    record[kCost] = sum(arc, kCost);
  else
    each_term(arc, [&](const ArcTerm& term) {
      if (term.field != kRelation)
        record[term.field] += term.weight * reducer.form(term.node).value;
      else if (const auto verdict = relate(term); verdict == Reducer::Holds)
        apply(term, arc, record);
      else
        record[kViolation] += verdict == Reducer::Fails;
    });
  for (size_t i = 0; i < model_.demands.size() && arc.from != arc.to; ++i)
    record[model_.sums() - model_.demands.size() + i] = model_.demands[i][arc.to];
  for (size_t number = 0; number < model_.chains.size(); ++number) {
    const Chain& chain = model_.chains[number];
    Int* const own = record + model_.chain_field(number);
    const int32_t down = chain.forwards ? arc.to : arc.from;
    const Int cap = std::min(own[kChainFields * model_.chains.size()], chain.caps[down]);
    own[kFloor] = chain.entries[down] < 0 ? 0 : std::max(own[kFloor], chain.floors[down]);
    if (own[kStep] > kNever && cap < kLargest) own[kLimit] = std::min(own[kLimit], cap - own[kStep]);
    if (own[kFloor] > cap) record[kViolation] += own[kFloor] - cap, own[kFloor] = cap;
  }
  std::copy_n(record, model_.fields(), result);
}

}  // namespace noodle
