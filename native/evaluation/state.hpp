// The variables of a search: a committed configuration, and a pending move on top of it.
//
// Work is put off until its result is read. Edits of a list reach the successors that it stands for,
// and new values reach the evaluator, only then. So a neighbourhood that prices its own moves pays
// for neither. What is written to a dependent has no effect; it follows when a move is committed.
#pragma once

#include "evaluation/evaluator.hpp"
#include "evaluation/view.hpp"

namespace noodle {

class Snapshot;

class State {
 public:
  // A moment in the pending move. Checkpoints nest, and all lapse when the move is committed.
  struct Checkpoint {
    size_t writes;
    tours::List::Checkpoint list;
  };

  explicit State(const Instance& instance);
  State(const State&) = delete;

  // Makes this the committed configuration.
  void reset(const Int* decisions);

  // A set is a row of variables that hold 0 or 1.
  void write(int32_t variable, Int value) {
    if (values_[variable] == value) return;
    if (written_ == trail_.size()) trail_.resize(2 * written_);
    trail_[written_] = {variable, last_write_[variable], values_[variable]};
    last_write_[variable] = int32_t(written_++);
    values_[variable] = value;
    ++version_;
  }
  // From now until the next call, moves edit this list, and write nothing themselves. It stands for the
  // successors from the variable `first` on, whose first stop is `low`. There must be no pending move.
  // False, and no list is in use, if they are not one closed tour.
  bool use_list(tours::List* list, int32_t first = 0, Int low = 0);
  // The same for a view, which has loaded the present values. Null ends its use.
  void use_view(View* view);
  View* view() const { return view_; }

  // With the pending move; but the successors under a list are as catch_up() or evaluate() left them.
  const Int* values() const { return values_.data(); }
  bool lags() const { return list_ && shown_version_ != list_->version(); }
  // Commits the committed order of a list or a view to its decisions. The pending move must have written
  // nothing, and a view must have none.
  void catch_up();
  // Undoes the pending move, and leaves all else as it is.
  Values copy_committed();

  // The variables that the pending move has given new values.
  std::span<const Change> changes();
  void copy_pending(Move& move);
  void make(const Move& move);
  // The evaluator, showing the pending move.
  Evaluator& evaluate() {
    if (evaluated_version_ != version_ || list_ || view_) bring_evaluator_up();
    return evaluator_;
  }

  Checkpoint checkpoint() const {
    return {written_, list_ ? list_->checkpoint() : tours::List::Checkpoint{}};
  }
  void rollback(const Checkpoint& to);
  void undo() {
    if (held_ > 0) release();
    if (list_) return rollback({0, list_->committed()});
    if (view_) view_->undo(), shown_version_ = written_ > 0 ? -1 : shown_version_;
    undo_writes(0);
  }
  void commit();
  // Lets the evaluator commit what is pending, so that each further step costs only itself. The move stays
  // pending here, but can now be rolled back only as far as this, or else undone whole.
  void hold();

  // A checkpoint as one number, for the machine's inner loop, which uses no list.
  size_t writes() const { return written_; }
  void undo_writes(size_t down_to) {
    version_ += written_ > down_to;
    for (; written_ > down_to; --written_) {
      const Write& write = trail_[written_ - 1];
      values_[write.variable] = write.before;
      last_write_[write.variable] = write.earlier;
    }
  }
  bool changed_since(size_t writes) const {
    for (size_t i = writes; i < written_; ++i)
      if (trail_[i].earlier < int32_t(writes) && values_[trail_[i].variable] != trail_[i].before) return true;
    return false;
  }
  Int value_at(int32_t variable, size_t writes) const {
    Int value = values_[variable];
    for (int32_t i = last_write_[variable]; i >= int32_t(writes); i = trail_[i].earlier)
      value = trail_[i].before;
    return value;
  }

  // Equal at two moments only if the values are.
  uint64_t version() const { return written_ == 0 ? committed_version_ : version_; }
  Int work() const { return evaluator_.work; }

  const Instance& instance;
  const Network& network;
  // Each is told of the variables that a commit changes.
  std::vector<Snapshot*> snapshots;
  // If set, it completes each pending move before that is evaluated, by writing what follows from it.
  std::function<void(State&)> follower;

 private:
  struct Write {
    int32_t variable, earlier;
    Int before;
  };
  void bring_evaluator_up();
  void write_successors(const tours::Successors& next);
  void commit_writes();
  void release();
  void mark_unevaluated(int32_t variable) {
    if (!std::exchange(is_unevaluated_[variable], 1)) unevaluated_.push_back(variable);
  }

  Evaluator evaluator_;
  Values values_;
  std::vector<Write> trail_;
  size_t written_ = 0, held_ = 0;
  std::vector<int32_t> last_write_;
  std::vector<Change> changes_, probed_;
  uint64_t version_ = 0, committed_version_ = 0, evaluated_version_ = 0, listed_version_ = 0;
  std::vector<int32_t> unevaluated_;  // committed, but not yet to the evaluator
  std::vector<char> is_unevaluated_;

  View* view_ = nullptr;
  tours::List* list_ = nullptr;
  int32_t first_successor_ = 0;
  Int first_stop_ = 0;
  int64_t shown_version_ = 0;
};

// A committed configuration that is kept, and renewed at the cost of only the variables that differ.
class Snapshot {
 public:
  explicit Snapshot(State& state)
      : values(state.values(), state.values() + state.network.decisions),
        state_(state),
        marked_(values.size()) {
    state.snapshots.push_back(this);
  }
  Snapshot(const Snapshot&) = delete;
  ~Snapshot() { std::erase(state_.snapshots, this); }

  void note(int32_t variable) {
    if (!marked_[variable]) marked_[variable] = 1, stale_.push_back(variable);
  }
  // The state must have no pending writes.
  void take() {
    for (int32_t variable : stale_) values[variable] = state_.values()[variable], marked_[variable] = 0;
    stale_.clear();
  }
  // Makes the way back to it the pending move.
  void write_back() {
    state_.undo();
    for (int32_t variable : stale_) state_.write(variable, values[variable]);
  }

  Values values;

 private:
  State& state_;
  std::vector<int32_t> stale_;
  std::vector<char> marked_;
};

}  // namespace noodle
