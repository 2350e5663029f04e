// A rule for accepting and rejecting the moves of a neighbourhood.
#pragma once

#include "search/neighbourhood.hpp"

namespace noodle {

// The kinds are in search/strategies. One keeps its memory in its fields, so that it can stop after any
// step, and go on when its turn comes again.
class Strategy {
 public:
  Strategy(SearchState& search, Neighbourhood& neighbourhood)
      : search_(search), neighbourhood_(neighbourhood) {}
  Strategy(const Strategy&) = delete;
  virtual ~Strategy() = default;

  // Begins a turn. With `moved`, as at the first, the configuration is not the one that it last had.
  virtual void enter(bool /* moved */) { neighbourhood_.enter(); }
  // Whether it goes on from another member's best even while that violates some constraint.
  virtual bool follows_violated_bests() const { return true; }
  // Whether it is in the midst of something that pays only at its end, as a cooling does. It is then neither
  // moved to another member's best, nor judged. A turn ends when this turns false.
  virtual bool is_midway() const { return false; }
  // For one that may be midway: from 0 to 1, how much it is likely to gain by its next end.
  virtual double promise() const { return 0; }
  // One iteration. False if it has nothing more to do.
  virtual bool step() = 0;

 protected:
  static constexpr double kRefused = SearchState::kRefused;

  SearchState& search_;
  Neighbourhood& neighbourhood_;
};

using StrategyFactory = std::unique_ptr<Strategy> (*)(SearchState&, Neighbourhood&, const Member&);

template <class Kind>
bool define_strategy(const std::string& name) {
  return Registry<StrategyFactory>::add(
      name, [](SearchState& search, Neighbourhood& neighbourhood, const Member& member) {
        return std::unique_ptr<Strategy>(new Kind(search, neighbourhood, member));
      });
}

}  // namespace noodle
