#include "search/mender.hpp"

#include <cmath>

namespace noodle {

Mender::Mender(SearchState& search, TermBar* bar)
    : weights(search.network.constraints.size() + (bar ? bar->size() : 0) + 1, 1),
      is_kept(search.network.constraints.size()),
      aimer(search.state.evaluate(), search.network, search.random),
      search_(search),
      state_(search.state),
      network_(search.network),
      bar_(bar),
      is_locked_(network_.decisions) {
  for (size_t c = 0; c < is_kept.size(); ++c) {
    const Role role = search.task.roles[network_.constraints[c].type];
    is_kept[c] = role == Role::Kept;
    weights[c] = role != Role::Ignored;
  }
}

inline double Mender::cost(Int violation) const {
  if (violation <= 1 || power == 1) return double(violation);
  return power == 0.5 ? std::sqrt(double(violation)) : 1 + std::log(double(violation)) * power;
}

inline Int Mender::violation(int32_t target, Int value) const {
  if (is_constraint(target)) return value;
  return target == objective() ? std::max<Int>(0, network_.sense * value - goal) : bar_->excess(value);
}

template <class Visit>
void Mender::each_change(Visit visit) {
  const Evaluator& evaluator = state_.evaluate();
  const Int* values = evaluator.values();
  evaluator.each_change([&](int32_t node, Int before) {
    if (const int32_t c = network_.constraint_at[node]; c >= 0) visit(c, before, values[node]);
    if (bar_ && bar_->term_at(node) >= 0)
      visit(target_of_term(bar_->term_at(node)), bar_->excess(before), bar_->excess(values[node]));
    if (node == network_.objective)
      visit(objective(), violation(objective(), before), violation(objective(), values[node]));
  });
}

double Mender::rise() {
  double total = 0;
  each_change([&, last = objective()](int32_t target, Int before, Int after) {
    total += weights[target] * (target == last ? double(after - before) : cost(after) - cost(before));
  });
  search_.count_moves(1, 60);
  return total;
}

void Mender::lock_pending() {
  for (const Change& change : state_.changes())
    if (!std::exchange(is_locked_[change.variable], 1)) aimer.lock(locked_.emplace_back(change.variable));
}

void Mender::unlock(size_t down_to) {
  for (; locked_.size() > down_to; locked_.pop_back())
    aimer.unlock(locked_.back()), is_locked_[locked_.back()] = 0;
}

void Mender::add(std::span<const Change> changes) {
  for (const Change& change : changes) state_.write(change.variable, change.after);
  search_.charge(10 * std::exchange(aimer.work, 0));
}

bool Mender::aim_at(int32_t target) {
  const Int now = network_.sense * state_.evaluate().objective();
  // Just past where it is, or as far as the goal, or anywhere between.
  const Int bar = search_.random.below(2) || goal >= now || goal == -kLargest
                      ? now - 1
                      : now - 1 - Int(double(now - 1 - goal) * std::pow(search_.random.unit(), 3));
  const auto changes = aimer.draw(node_of(target), is_constraint(target)   ? exactly(0)
                                                   : target != objective() ? bar_->allowed()
                                                   : network_.sense > 0    ? at_most(bar)
                                                                           : at_least(-bar));
  add(changes);
  return !changes.empty();
}

void Mender::mend_kept() {
  constexpr int kMostMended = 4;
  const size_t outer = locked_.size();
  for (int round = 0; round < kMostMended; ++round) {
    const Evaluator& evaluator = state_.evaluate();
    int32_t broken = -1;
    evaluator.each_change([&](int32_t node, Int before) {
      const int32_t c = network_.constraint_at[node];
      if (c >= 0 && is_kept[c] && evaluator.values()[node] > before) broken = c;
    });
    if (broken < 0) break;
    lock_pending();
    if (!aim_at(broken) && !aim_at(broken)) break;
  }
  unlock(outer);
}

void Mender::complete() {
  wishes_.clear();
  for (const Change& change : network_.has_dependents ? state_.changes() : std::span<const Change>())
    if (!network_.is_free(change.variable)) wishes_.push_back(change);
  for (const Change& wish : wishes_) state_.write(wish.variable, wish.before);
  for (const Change& wish : wishes_) {
    if (state_.evaluate().values()[wish.variable] == wish.after) continue;
    lock_pending();
    add(aimer.draw(wish.variable, exactly(wish.after)));
  }
  unlock(0);
  mend_kept();
}

double Mender::step(int32_t target, int tries) {
  const size_t mark = state_.writes();
  double least = HUGE_VAL;
  drawn_.clear();
  for (int repeats = 0, ties = 0; std::ssize(drawn_) < tries && repeats < 3 + std::ssize(drawn_) / 2;) {
    state_.undo_writes(mark);
    const uint64_t hash = aim_at(target) ? hash_of(state_.changes()) : 0;
    if (hash == 0 || std::ranges::count(drawn_, hash)) {
      ++repeats;
      continue;
    }
    drawn_.push_back(hash);
    mend_kept();
    const double own = rise();
    if (own > least) continue;
    ties = own < least ? 1 : ties + 1;
    least = own;
    if (ties == 1 || search_.random.below(ties) == 0)
      best_.assign(state_.changes().begin(), state_.changes().end());
  }
  state_.undo_writes(mark);
  if (least < HUGE_VAL) add(best_);
  return least;
}

double Mender::jump(int32_t target) {
  constexpr Int kMostValues = 64;
  jumps_.resize(network_.decisions), changed_at_.resize(weights.size());
  if (!aim_at(target)) return HUGE_VAL;
  const auto [variable, held, aimed] = state_.changes()[0];
  Jump& best = jumps_[variable];
  const auto rise_at = [&, variable](Int value) {
    state_.undo();
    state_.write(variable, value);
    mend_kept();
    return rise();
  };
  if (best.found_at <= changed_at_[target] || best.value == held) {
    const Int size = network_.domain_size(variable), start = Int(search_.random.below(size));
    best = {aimed, ++clock_};
    double least = HUGE_VAL;
    for (Int i = 0; i < size && size > 2 && size <= kMostValues; ++i) {
      const Int value = network_.nth_value(variable, (start + i) % size);
      if (const double own = value == held ? HUGE_VAL : rise_at(value); own < least)
        least = own, best.value = value;
    }
  }
  return rise_at(best.value);
}

void Mender::accepting() {
  if (bar_) bar_->accepting();
  if (jumps_.empty()) return;
  changed_at_.back() = ++clock_;
  each_change([&](int32_t target, Int, Int) { changed_at_[target] = clock_; });
}

void Mender::note_broken() {
  each_change([&](int32_t target, Int before, Int after) {
    const bool is_new = weights[target] > 0 && after > before && (target != objective() || goal > -kLargest);
    if (is_new && broken_.size() < 256 &&
        !std::ranges::count(broken_, target, &std::pair<int32_t, Int>::first))
      broken_.emplace_back(target, before);
  });
}

double Mender::chain(double limit, int depth, int tries) {
  double total = rise();
  broken_.clear();
  for (int failures = 0; total >= limit && depth-- > 0 && failures < 2;) {
    note_broken();
    const Int* values = state_.evaluate().values();
    // The dearest first; and no chain can gain by mending more than it has steps for.
    int32_t worst = -1, count = 0;
    double most = 0;
    for (const auto& [target, before] : broken_) {
      const Int now = violation(target, values[node_of(target)]);
      const double own = weights[target] *
                         (target == objective() ? double(now - before) : cost(now) - cost(before)) *
                         (1 + search_.random.unit());
      count += own > 0;
      if (own > most) most = own, worst = target;
    }
    if (worst < 0 || count > 2 * (depth + 1)) break;
    lock_pending();
    state_.hold();
    const double own = step(worst, tries);
    if (own == HUGE_VAL)
      ++failures;
    else
      total += own;
  }
  unlock(0);
  return total;
}

}  // namespace noodle
