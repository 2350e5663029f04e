#include "evaluation/state.hpp"

#include <utility>

namespace noodle {

State::State(const Instance& of)
    : instance(of),
      network(of.network),
      evaluator_(of),
      values_(network.decisions),
      trail_(64),
      last_write_(network.decisions, -1),
      is_unevaluated_(network.decisions) {}

void State::reset(const Int* decisions) {
  list_ = nullptr, view_ = nullptr;
  undo();
  std::copy_n(decisions, network.decisions, values_.begin());
  evaluator_.reset(decisions);
  std::copy_n(evaluator_.values(), network.decisions, values_.begin());
  committed_version_ = evaluated_version_ = ++version_;
}

bool State::use_list(tours::List* list, int32_t first, Int low) {
  catch_up();
  list_ = nullptr, view_ = nullptr;
  if (!list) return true;
  tours::Successors next(list->problem.size());
  for (size_t stop = 0; stop < next.size(); ++stop) next[stop] = int(values_[first + stop] - low);
  if (!tours::is_tour(next)) return false;
  list->load(next);
  list_ = list;
  first_successor_ = first;
  first_stop_ = low;
  shown_version_ = list->version();
  return true;
}

void State::use_view(View* view) {
  use_list(nullptr);
  view_ = view;
  shown_version_ = -1;
}

void State::write_successors(const tours::Successors& next) {
  for (int32_t stop = 0; stop < int32_t(next.size()); ++stop)
    write(first_successor_ + stop, first_stop_ + next[stop]);
  evaluator_.work += Int(next.size()) / 4;
}

void State::catch_up() {
  if (view_ && shown_version_ != view_->version()) evaluate(), commit();
  if (!lags()) return;
  write_successors(list_->committed_successors());
  commit_writes();
  if (list_->edits().empty()) shown_version_ = list_->version();
}

Values State::copy_committed() {
  undo();
  if (view_) catch_up();
  Values copy = values_;
  if (lags())
    std::ranges::transform(list_->successors(), copy.begin() + first_successor_,
                           [&](int stop) { return first_stop_ + stop; });
  return copy;
}

std::span<const Change> State::changes() {
  if (std::exchange(listed_version_, version_) == version_) return changes_;
  changes_.clear();
  for (const Write& write : std::span(trail_.data(), written_))
    if (write.earlier < 0 && values_[write.variable] != write.before)
      changes_.push_back({write.variable, write.before, values_[write.variable]});
  return changes_;
}

void State::copy_pending(Move& move) {
  const auto written = list_ ? std::span<const Change>() : changes();
  const auto edits = list_ ? list_->edits() : std::span<const tours::Edit>();
  move.changes.assign(written.begin(), written.end());
  move.edits.assign(edits.begin(), edits.end());
}

void State::make(const Move& move) {
  for (const Change& change : move.changes) write(change.variable, change.after);
  if (list_) list_->make(move.edits);
}

void State::bring_evaluator_up() {
  if (view_ && shown_version_ != view_->version())
    undo_writes(0), view_->write(*this), shown_version_ = view_->version();
  if (lags()) write_successors(list_->successors()), shown_version_ = list_->version();
  if (follower && written_ > held_ && evaluated_version_ != version_) follower(*this);
  if (std::exchange(evaluated_version_, version_) == version_) return;
  if (!unevaluated_.empty()) {
    evaluator_.rollback();
    std::vector<Change> missed;
    for (int32_t variable : unevaluated_) {
      if (network.is_free(variable))
        missed.push_back({variable, evaluator_.values()[variable], value_at(variable, 0)});
      is_unevaluated_[variable] = 0;
    }
    unevaluated_.clear();
    evaluator_.probe(missed);
    evaluator_.commit();
  }
  if (held_ == 0 && !network.has_dependents) return evaluator_.probe(changes());
  probed_.clear();
  for (const Write& write : std::span(trail_.data() + held_, written_ - held_))
    if (write.earlier < int32_t(held_) && values_[write.variable] != write.before &&
        network.is_free(write.variable))
      probed_.push_back({write.variable, write.before, values_[write.variable]});
  evaluator_.probe(probed_);
}

void State::hold() {
  evaluate().commit();
  held_ = written_;
}

void State::release() {
  for (const Write& write : std::span(trail_.data(), std::exchange(held_, 0)))
    mark_unevaluated(write.variable);
}

void State::rollback(const Checkpoint& to) {
  if (list_) {
    list_->rollback(to.list);
    if (written_ > to.writes) shown_version_ = -1;
  }
  undo_writes(to.writes);
}

void State::commit() {
  if (list_) list_->commit();
  if (view_) {
    const bool is_shown = shown_version_ == view_->version();
    view_->commit();
    shown_version_ = is_shown ? view_->version() : -1;
    is_shown ? view_->written() : undo_writes(0);
  }
  commit_writes();
}

void State::commit_writes() {
  if (written_ == 0) return;
  const bool evaluated = evaluated_version_ == version_;
  if (evaluated) evaluator_.commit();
  for (const Write& write : std::span(trail_.data(), std::exchange(written_, 0))) {
    last_write_[write.variable] = -1;
    for (Snapshot* snapshot : snapshots) snapshot->note(write.variable);
    if (!evaluated) mark_unevaluated(write.variable);
    if (network.has_dependents && !network.is_free(write.variable)) evaluator_.note_dependent(write.variable);
  }
  held_ = 0;
  if (evaluated && network.has_dependents)
    evaluator_.take_dependents([&](int32_t dependent) {
      values_[dependent] = evaluator_.values()[dependent];
      for (Snapshot* snapshot : snapshots) snapshot->note(dependent);
    });
  committed_version_ = ++version_;
  if (evaluated) evaluated_version_ = version_;
}

}  // namespace noodle
