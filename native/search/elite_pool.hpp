// Good orders that differ from one another, to start further runs between.
#pragma once

#include "orders/order.hpp"
#include "search/search_state.hpp"

namespace noodle {

class ElitePool {
 public:
  explicit ElitePool(size_t largest) : largest_(largest) {}

  // It grows by runs from fresh starts, until it is full or they have had their share of the budget.
  bool is_filling(const Budget& budget) const {
    return elites_.size() < 2 || (elites_.size() < largest_ && budget.progress() < kFillingShare);
  }

  // The committed order takes the place of the one most like it, if they are very much alike; or else of the
  // worst. How alike they may be grows as the budget runs out.
  void add_current(SearchState& search, Order& order) {
    Elite fresh{search.current().standing(), {order.lists.all(), search.state.copy_committed()}};
    search.charge(Int(2 + elites_.size()) * 2 * order.model.elements());
    if (is_filling(search.budget)) return void(elites_.push_back(std::move(fresh)));
    const auto distance = [&](const Elite& each) { return order.distance(each.held, fresh.held); };
    Elite* rival = &*std::ranges::min_element(elites_, {}, distance);
    if (spread_ == 0) spread_ = order.distance(elites_[0].held, elites_[1].held);
    if (distance(*rival) > 0.4 * spread_ * (1 - search.budget.progress()))
      rival = &*std::ranges::max_element(elites_, {}, &Elite::standing);
    if (fresh.standing <= rival->standing) *rival = std::move(fresh);
  }

  // Makes a blend of two the pending order, if it can.
  bool blend(SearchState& search, Order& order) const {
    if (is_filling(search.budget)) return false;
    const size_t one = search.random.below(elites_.size()),
                 other = (one + 1 + search.random.below(elites_.size() - 1)) % elites_.size();
    return order.blend(elites_[one].held, elites_[other].held, search.random);
  }

 private:
  static constexpr double kFillingShare = 0.3;

  struct Elite {
    Standing standing;
    HeldOrder held;
  };

  const size_t largest_;
  std::vector<Elite> elites_;
  double spread_ = 0;
};

}  // namespace noodle
