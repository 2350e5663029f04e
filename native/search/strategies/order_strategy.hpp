// What the strategies on an order share: the best of the current run, and their claim on the budget.
#pragma once

#include "search/strategy.hpp"

namespace noodle {

// Option: `yields`, where other members can do what the order cannot. It then claims no more than its share
// once it has stalled.
class OrderStrategy : public Strategy {
 public:
  OrderStrategy(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood), yields_(member.option("yields")) {}

  bool is_midway() const override { return true; }
  double promise() const override {
    const bool leads = best_ <= search_.best_score().standing();
    if (!yields_) return leads ? 1 : 0.2;
    return search_.budget.progress() > 1.3 * gained_at_ + 0.02 ? 0 : leads ? 1 : 0.02;
  }

 protected:
  void enter_order() { neighbourhood_.enter(), order_ = static_cast<Order*>(search_.state.view()); }

  void note_own_best() {
    if (search_.current().standing() < best_)
      best_ = search_.current().standing(), gained_at_ = search_.budget.progress();
  }
  void note_run_best() {
    run_best_ = search_.current().standing(), run_lists_ = order_->lists.all();
    search_.charge(order_->model.elements());
  }

  void take_pending() {
    if (neighbourhood_.judge() != kRefused) neighbourhood_.accept();
    search_.state.undo();
  }

  Order* order_ = nullptr;
  Standing run_best_{kLargest, 0}, best_{kLargest, 0};
  std::vector<Lists::List> run_lists_;

 private:
  const bool yields_;
  double gained_at_ = 0;
};

}  // namespace noodle
