// The one search loop: members take turns on one state, under one budget.
#pragma once

#include "orders/order.hpp"
#include "search/bandit.hpp"
#include "search/exchange.hpp"
#include "search/strategy.hpp"

namespace noodle {

class Portfolio {
 public:
  // With an exchange it is one job among several.
  Portfolio(const Instance& instance, const Task& task, Exchange* exchange = nullptr, int job = 0);

  SearchResult run();

 private:
  struct Seat {
    const Member* member;
    std::unique_ptr<Neighbourhood> neighbourhood;
    std::unique_ptr<Strategy> strategy;
    std::unique_ptr<Order> follower;  // derives what its moves leave out
    Values parked;                    // its configuration, while another has the turn
    Int best_seen = -1;               // the version of the best when its last turn ended
    bool idle = false;                // until there is a better configuration to go on from
  };

  Seat* next_seat();
  void seat(Seat& next);
  void vacate();
  double longest_turn(const Seat& seat) const;
  void take_turn(Seat& seat);
  bool meet();
  std::shared_ptr<const Incumbent> news_for_others();

  SearchState search_;
  std::vector<Seat> seats_;
  Seat* seated_ = nullptr;
  Bandit bandit_;
  Exchange* const exchange_;
  const int job_;
  Int next_meeting_ = kUnlimited, best_told_ = 0;
};

}  // namespace noodle
