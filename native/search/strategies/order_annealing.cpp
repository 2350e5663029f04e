// Annealing on an order. The temperature falls in units of a typical move's rise, and violation may rise only
// while there is some. Where the budget holds many coolings, each joins a pool of good solutions, and the
// next begins between two of those.
#include <cmath>

#include "search/elite_pool.hpp"
#include "search/strategies/order_strategy.hpp"

namespace noodle {
namespace {

constexpr double kViolationHeat = 0.05;
constexpr size_t kLargestPool = 20;
// Of a cooling: its most of the budget; its least of the usual length; and its length after a blend.
constexpr double kLargestShare = 0.04, kLeastScale = 0.15, kAfterBlend = 0.15;

// Options: `hot` and `cold`, the first and last temperature, and `warm`, the first after a blend; `length`,
// of a cooling, in moves and places weighed for each pair of elements.
class OrderAnnealing final : public OrderStrategy {
 public:
  OrderAnnealing(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : OrderStrategy(search, neighbourhood, member),
        hot_(member.option("hot")),
        warm_(member.option("warm")),
        cold_(member.option("cold")),
        pair_length_(member.option("length")),
        first_heat_(hot_),
        pool_(kLargestPool) {}

  void enter(bool) override {
    enter_order();
    if (length_ == 0) length_ = usual_length(), began_at_ = std::min(0.99, search_.budget.progress());
    moves_before_ += search_.moves() - moves_seen_;  // those of other members
  }

  bool step() override {
    if (!search_.next_iteration()) return false;
    moves_seen_ = search_.moves();
    if (steps_++ % 16 == 0) cool();
    if (!neighbourhood_.sample()) return false;
    const auto [violation, objective] = search_.current().standing();
    const double luck = -std::log(1 - search_.random.unit());
    const Standing limit{
        violation + Int(violation > 0 ? luck * kViolationHeat * double(violation + 5) : 0),
        objective + Int(std::min(luck * heat_ * neighbourhood_.unit_cost(), double(kLargest)))};
    if (neighbourhood_.estimate() > limit || neighbourhood_.judge() == kRefused) return true;
    if (search_.pending().standing() > limit) return true;
    neighbourhood_.accept();
    note_own_best();
    if (search_.current().standing() < run_best_ && (phase_ > 0.5 || first_heat_ < hot_)) note_run_best();
    return true;
  }

 private:
  double usual_length() const {
    return scale_ * pair_length_ * std::pow(std::max(30.0, neighbourhood_.breadth()), 2);
  }

  void cool() {
    const double progress = search_.budget.progress(), used = progress - began_at_;
    const auto done = double(search_.moves() - moves_before_);
    // Coolings are shortened so that many fit the budget. If they cannot be, one takes all of it.
    if (!is_decided_ && (done > 0.2 * length_ || used > 0.01)) {
      is_decided_ = true;
      scale_ = std::min(1.0, kLargestShare * done / (used * length_ + 1e-9));
      length_ = scale_ >= kLeastScale ? scale_ * length_ : HUGE_VAL;
    }
    phase_ = std::max(used / (1 - began_at_), done / length_);
    if (phase_ >= 1 && progress < 0.999)
      restart(), began_at_ = progress, phase_ = 0, moves_before_ = search_.moves();
    heat_ = first_heat_ * std::pow(cold_ / first_heat_, std::min(1.0, phase_));
  }

  void restart() {
    search_.state.undo();
    if (!run_lists_.empty()) order_->lists.assign_all(run_lists_), take_pending();
    pool_.add_current(search_, *order_);
    run_lists_.clear(), run_best_ = {kLargest, 0};
    const bool is_blended = pool_.blend(search_, *order_);
    if (!is_blended && pool_.is_filling(search_.budget)) order_->scramble(search_.random);
    take_pending();
    first_heat_ = is_blended ? warm_ : hot_, length_ = usual_length() * (is_blended ? kAfterBlend : 1);
  }

  const double hot_, warm_, cold_, pair_length_;
  double first_heat_, length_ = 0, scale_ = 1, began_at_ = 0, phase_ = 0, heat_ = 0;
  Int steps_ = 0, moves_before_ = 0, moves_seen_ = 0;
  bool is_decided_ = false;
  ElitePool pool_;
};

const bool defined = define_strategy<OrderAnnealing>("order-annealing");

}  // namespace
}  // namespace noodle
