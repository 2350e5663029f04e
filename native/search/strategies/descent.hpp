// First improvement, looking again only at the variables that have changed.
#pragma once

#include <deque>
#include <utility>

#include "search/strategy.hpp"

namespace noodle {

class Descender {
 public:
  // A thorough descent ends only where no neighbour at all is better. A strict one never trades
  // violation for objective.
  Descender(SearchState& search, Neighbourhood& neighbourhood, bool thorough, bool strict)
      : search_(search),
        neighbourhood_(neighbourhood),
        waiting_(search.network.decisions),
        thorough_(thorough),
        strict_(strict) {}

  void wake_all() {
    for (int32_t variable = 0; variable < int32_t(waiting_.size()); ++variable) wake(variable);
  }
  void accept() {
    for (const Change& change : search_.state.changes()) wake(change.variable);
    neighbourhood_.accept();
  }

  // Leaves a better move pending. Moves that no variable steers get their turn when none is awake.
  bool find_better() {
    while (!queue_.empty() && !search_.finished()) {
      const int32_t focus = queue_.front();
      queue_.pop_front();
      waiting_[focus] = 0;
      if (find_better(focus)) return wake(focus), true;
    }
    return find_better(thorough_ ? Neighbourhood::kAll : Neighbourhood::kUnsteered);
  }

 private:
  void wake(int32_t decision) {
    const int32_t variable = search_.network.owner(decision);
    if (neighbourhood_.steerable() && !std::exchange(waiting_[variable], 1)) queue_.push_back(variable);
  }

  bool find_better(int32_t focus) {
    const auto order = [](const Score& score) { return std::pair{score.standing(), score.tie_break}; };
    for (neighbourhood_.open(focus); !search_.finished() && neighbourhood_.next();) {
      const double cost = neighbourhood_.judge();
      if (cost == SearchState::kRefused) continue;
      if (strict_ ? order(search_.pending()) < order(search_.current()) : cost < search_.cost()) return true;
    }
    return false;
  }

  SearchState& search_;
  Neighbourhood& neighbourhood_;
  std::deque<int32_t> queue_;
  std::vector<char> waiting_;
  bool thorough_, strict_;
};

}  // namespace noodle
