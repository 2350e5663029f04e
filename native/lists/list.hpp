// A list variable: a closed order of stops, which is edited symbolically and knows what it costs.
#pragma once

#include "lists/tour_problem.hpp"

namespace noodle::tours {

struct Edit {
  // Reverse turns the path from the stop `first` to the stop `second`. The other two take `first` from
  // its place after `second`, or put it there.
  enum Kind : int { Reverse, Remove, Insert };
  Kind kind;
  int first, second;

  Edit inverse() const {
    return kind == Reverse ? Edit{Reverse, second, first}
                           : Edit{kind == Remove ? Insert : Remove, first, second};
  }
};

// Holds a committed order, and the edits made since.
class List {
 public:
  struct Checkpoint {
    size_t edits = 0;
    TourScore score;
  };

  explicit List(const TourProblem& priced) : problem(priced) {}
  List(const List&) = delete;
  virtual ~List() = default;

  const TourProblem& problem;
  TourScore score;

  void load(const Successors& next) {
    lay_out(next);
    score = problem.score(next);
    ++version_;
    commit();
  }
  virtual Successors successors() const = 0;
  Successors committed_successors() {
    for (size_t i = journal_.size(); i-- > 0;) apply(journal_[i].inverse());
    Successors result = successors();
    for (Edit edit : journal_) apply(edit);
    return result;
  }

  std::span<const Edit> edits() const { return journal_; }
  // Prices the result afresh; a neighbourhood does better, as it knows what its edits cost.
  void make(std::span<const Edit> edits) {
    for (Edit edit : edits) apply(edit), note(edit);
    if (!edits.empty()) score = problem.score(successors());
  }

  Checkpoint checkpoint() const { return {journal_.size(), score}; }
  Checkpoint committed() const { return {0, committed_score_}; }
  void rollback(const Checkpoint& to) {
    for (; journal_.size() > to.edits; journal_.pop_back(), ++version_) apply(journal_.back().inverse());
    score = to.score;
  }
  void commit() {
    journal_.clear();
    committed_score_ = score;
  }
  // Changes whenever the order does.
  int64_t version() const { return version_; }

 protected:
  virtual void lay_out(const Successors& next) = 0;
  virtual void apply(Edit edit) = 0;
  void note(Edit edit) { journal_.push_back(edit), ++version_; }

 private:
  std::vector<Edit> journal_;
  TourScore committed_score_;
  int64_t version_ = 0;
};

}  // namespace noodle::tours
