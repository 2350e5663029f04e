// Tabu search. Without an objective, its tenure follows Galinier and Hao (1999).
#pragma once

#include "search/strategy.hpp"

namespace noodle {

// Options: `tenure`, its least; `patience`, the steps without a new low before the first restart, which
// is `kicks` random moves for each variable.
class Tabu : public Strategy {
 public:
  Tabu(SearchState& search, Neighbourhood& neighbourhood, const Member& member);

  void enter(bool moved) override;
  bool step() override { return search_.next_iteration() && (move(), true); }

 protected:
  void move();

 private:
  Int tenure();
  void restart();

  TabuList tabu_;
  const Int least_tenure_, kicks_;
  Int patience_, idle_ = 0, level_steps_ = 0;
};

}  // namespace noodle
