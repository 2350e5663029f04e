// From routes to the values of nodes, and back.
#include "orders/routes/route_order.hpp"

namespace noodle {

using Part = ListArray::Part;

bool RouteOrder::load(const Int* values) {
  std::vector<Lists::List> found;
  std::vector<int32_t> ends;
  if (!layout_.read(values, found, ends)) return false;
  if (!arcs_) following_ = ends;
  lists.assign_all(found);
  return true;
}

int32_t RouteOrder::variable_of(int32_t element, const Int*) const {
  return layout_.first + (layout_.kind == Layout::Positions ? lists.place(element).position : element);
}

// The owner is an element, or a list past those.
Int RouteOrder::cell(int32_t part, int32_t owner) const {
  const auto [list, position] = owner < n_ ? lists.place(owner) : Place{owner - n_, 0};
  if (part == Part::ListOf) return model.first_list + list;
  if (part == Part::Position) return list == kOut ? 0 : position + 1;
  if (part == Part::Size) return lists.size(list);
  if (list == kOut) return layout_.low + (layout_.cells ? -1 : owner);
  const int32_t stop = stop_at(list, part == Part::Previous ? position - 1
                                     : part == Part::Next   ? position + 1
                                     : part == Part::First  ? 0
                                                            : lists.size(list) - 1);
  return layout_.low + (stop < n_ ? stop : layout_.cells ? -1 : layout_.heads[following_[list]]);
}

Int RouteOrder::state_of(int32_t symbol) {
  const auto [chain, stop, offset, floor] = routes_.carried[symbol];
  if (chain < 0) return network_.bounds[symbol].low;
  const Chain& own = routes_.chains[chain];
  if (stop < 0) return own.sign * floor;
  const int32_t list = lists_at_[2 * stop + own.forwards];
  const Int reach = list >= 0 ? time(own.forwards ? tail(list) : head(list), chain).reach
                    : lists.place(stop).list != kOut ? time(stop, chain).reach
                                                     : arc(stop, stop)[routes_.chain_field(chain) + kFloor];
  return own.sign * std::max(floor, reach + offset);
}

Int RouteOrder::value_of(const Readout& readout, int32_t owner) {
  if (readout.kind < Readout::Total) return cell(readout.kind, owner);
  if (readout.kind == Readout::Total) return sums_at(tail(owner - n_))[kFirstTotal + readout.detail];
  if (readout.kind == Readout::State) return state_of(readout.node);
  if (readout.kind == Readout::At) return layout_.low + permutation_[readout.detail];
  const Node& node = network_.nodes[readout.node];
  const Int position =
      network_.accesses[node.detail].position(cell(readout.detail, owner), network_.bounds[node.b].low);
  return position < 0 ? 0 : state_of(int32_t(node.k + position));
}

template <class Sink>
void RouteOrder::read_out(const Readouts& readouts, const Changed& changed, Sink sink) {
  // While a permutation is being refilled, what is out stands at its end.
  if (layout_.kind == Layout::Positions) {
    permutation_ = lists[0];
    for (int32_t element = 0; element < n_ && std::ssize(permutation_) < n_; ++element)
      if (lists.place(element).list == kOut) permutation_.push_back(element);
  }
  const auto read = [&](int32_t owner) {
    for (const Readout& readout : readouts[owner]) sink(readout, owner);
    nanoseconds += 1 + 5 * std::ssize(readouts[owner]);
  };
  for (int32_t item : changed.items) {
    if (item >= count_ && lists.place(item - count_).list == kOut) read(item - count_);
    if (item >= count_) continue;
    read(n_ + item);
    for (int32_t element : lists[item]) read(element);
  }
}

bool RouteOrder::write_edited(State& state) {
  lists.lay_out();
  lists.watch(unwritten_);
  read_out(routes_.written, unwritten_, [&](const Readout& readout, int32_t owner) {
    if (readout.kind != Readout::State) state.write(readout.node, value_of(readout, owner));
  });
  return true;
}

void RouteOrder::write(State& state) {
  lists.lay_out(), summarise();
  read_out(routes_.written, unwritten_, [&](const Readout& readout, int32_t owner) {
    put(state, readout.node, value_of(readout, owner));
  });
}

void RouteOrder::follow(State& state) {
  const Range own{layout_.first, layout_.first + n_ - 1};
  const auto is_own = [&](const Change& change) { return own.holds(change.variable); };
  std::vector<Lists::List> found;
  std::vector<int32_t> ends;
  if (std::ranges::none_of(state.changes(), is_own) || !layout_.read(state.values(), found, ends)) return;
  for (int32_t list = 0; list < count_ && layout_.kind == Layout::Successors; ++list)
    lists_at_[2 * layout_.heads[ends[list]] + 1] = list;
  lists.assign_all(found), lists.commit(), summarise();
  lists.watch(unwritten_);
  read_out(routes_.written, unwritten_, [&](const Readout& readout, int32_t owner) {
    if (readout.kind == Readout::State) put(state, readout.node, value_of(readout, owner));
  });
}

Price RouteOrder::residual_price() {
  lists.lay_out();
  return residual_without_drafts();
}

Price RouteOrder::residual_without_drafts() {
  summarise();
  if (unread_.items.empty()) return residual_last_;
  read_out(routes_.read, unread_, [&](const Readout& readout, int32_t owner) {
    residual_->set(readout.node, value_of(readout, owner));
  });
  unread_.clear();
  for (size_t field = kFirstTotal; const Total& total : routes_.totals)
    if (const Int sum = grand_totals_[field++]; total.is_global)
      residual_->set(total.nodes[0], total.weights[0] + sum);
  residual_last_ = residual_->price(true);
  nanoseconds += 10 * residual_->take_work();
  return residual_last_;
}

// What the residual adds if the element goes there. Where it reads only totals, nothing need be laid out.
Price RouteOrder::residual_with(int32_t element, Place gap, Price before) {
  const auto is_read = [&](int32_t stop) { return stop < n_ && !routes_.read[stop].empty(); };
  const int32_t previous = stop_at(gap.list, gap.position - 1), next = stop_at(gap.list, gap.position);
  if (routes_.reads_ends || is_read(element) || is_read(previous) || is_read(next)) {
    const size_t checkpoint = lists.checkpoint();
    lists.insert(element, gap);
    const Price after = residual_price();
    lists.rollback(checkpoint);
    return after - before;
  }
  residual_price();
  const Int *in = arc(previous, element), *out = arc(element, next), *old = arc_into(next);
  for (size_t field = kFirstTotal; field < width_; ++field)
    scratch_[field] = in[field] + out[field] - old[field];
  for (const Readout& readout : routes_.read[n_ + gap.list])
    residual_->set(readout.node, value_of(readout, n_ + gap.list) +
                                     (readout.kind == Readout::Total ? scratch_[kFirstTotal + readout.detail]
                                                                     : readout.kind == Part::Size));
  for (size_t field = kFirstTotal; field < width_; ++field)
    if (const Total& total = routes_.totals[field - kFirstTotal]; total.is_global)
      residual_->set(total.nodes[0], total.weights[0] + grand_totals_[field] + scratch_[field] -
                                         (model.leaves_out ? arc(element, element)[field] : 0));
  nanoseconds += 40;
  return residual_->price(false) - before;
}

}  // namespace noodle
