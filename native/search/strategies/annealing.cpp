// Simulated annealing. The schedule sets the share of uphill moves to accept and the temperature
// follows, so that the scale of the objective does not matter. Spare time goes to further, slower coolings.
#include <cmath>

#include "search/penalties.hpp"
#include "search/strategy.hpp"

namespace noodle {
namespace {

// Beside other members, coolings end by these shares of the budget, so that the first ones can show
// whether the last is worth its time, and the others can polish what that finds.
constexpr double kEnds[] = {0.06, 0.25, 0.92, 1};
// How many constraints of each type the penalties let be violated, at the start of a cooling and at its end.
constexpr double kHotViolations = 0.8, kColdViolations = 0.2;

// Options: `cool`, to stay near a start that is good; `restart`, to begin each cooling at the start,
// for moves that may be one-way; `weighs`, to give each constraint a penalty of its own.
class Annealing final : public Strategy {
 public:
  Annealing(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood),
        cool_(member.option("cool")),
        restart_(member.option("restart")),
        weighs_(member.option("weighs") && search.has_objective()) {}

  bool is_midway() const override { return !cool_ && search_.has_objective() && !has_ended_; }

  double promise() const override { return promise_; }

  void enter(bool) override {
    neighbourhood_.enter();
    has_ended_ = false;
    if (cooling_length_ > 0) return;
    if (weighs_) penalties_.emplace(search_);
    const double breadth = std::max(30.0, neighbourhood_.breadth());
    cold_ = 1 / breadth;
    wanted_ = hot_ = cool_ ? 10 * cold_ : std::min(0.25, 2 / std::sqrt(breadth));
    cooling_length_ = 1000 * breadth;
    begin_cooling();
  }

  bool step() override {
    if (!search_.next_iteration()) return false;
    has_ended_ = false;
    if (penalties_ && ++samples_ % 100 == 0)
      penalties_->adapt(kHotViolations * std::pow(kColdViolations / kHotViolations, phase_),
                        0.1 * temperature_ + 1e-9);
    double rise = neighbourhood_.propose() - search_.cost(), penalty = 0;
    if (penalties_ && rise != kRefused) {
      penalty = penalties_->rise();
      rise = search_.objective_cost(search_.pending()) - search_.objective_cost(search_.current()) + penalty;
    }
    ++iterations_;
    if (search_.feasible() && phase_ > 0.3) lowest_ = std::min(lowest_, search_.current().objective);
    ++lately_.samples;
    lately_.feasible += search_.feasible();
    if (rise <= 0) neighbourhood_.accept();
    if (rise <= 0 || rise == kRefused) return true;
    if (temperature_ == 0 || (phase_ == 0 && rise / 8 < temperature_)) temperature_ = rise / 8;
    const double chance = rise > 30 * temperature_ ? 0 : std::exp(-rise / temperature_);
    if (chance > 0 && search_.random.unit() < chance) neighbourhood_.accept();
    // The objective alone steers the temperature, or that and the penalties would chase each other upwards.
    if (penalty > 0 && lately_.samples < 100'000) return true;
    lately_.expected += chance;
    if (++lately_.uphill >= std::clamp(0.5 / wanted_, 20.0, penalties_ ? 200.0 : 2000.0)) adjust();
    return true;
  }

 private:
  void begin_cooling() {
    began_at_ = std::min(0.99, search_.budget.progress());
    ends_at_ = search_.task.members.size() > 2 && !cool_
                   ? *std::ranges::upper_bound(kEnds, std::min(began_at_ + 0.02, 0.995))
                   : 1;
    iterations_ = 0;
  }

  // One that was cut short and came near the best would do better with more time.
  void weigh_cooling() {
    const auto behind = double(std::exchange(lowest_, kLargest) - search_.best_score().objective);
    const bool is_near = behind < 0.1 * double(search_.first_objective() - search_.best_score().objective);
    const bool is_new = std::exchange(best_seen_, search_.best_version()) != search_.best_version();
    promise_ = behind <= 0 && is_new ? 1 : is_near && iterations_ < cooling_length_ ? 0.5 : promise_ / 3;
  }

  void adjust() {
    const double progress = search_.budget.progress();
    const double now =
        std::max((progress - began_at_) / (ends_at_ - began_at_), iterations_ / cooling_length_);
    const double pace = std::clamp(60 * (now - phase_), 0.003, 0.3);
    const double shortfall = 1 - lately_.expected / lately_.uphill / wanted_;
    // Far from its mark, as at the start of a cooling, the temperature must catch up fast.
    temperature_ *= std::exp((now < 0.01 ? std::max(pace, 0.05) : pace) * std::max(-4.0, shortfall));
    temperature_ = std::clamp(temperature_, 1e-9, 1e19);
    if (!penalties_) search_.adapt_weight(lately_.feasible / lately_.samples, pace);
    phase_ = std::max(now, 1e-12);
    if (phase_ >= 1 && progress < 1) {
      phase_ = 1e-12, has_ended_ = true;
      weigh_cooling();
      cooling_length_ *= 1.15;
      begin_cooling();
      if (restart_) search_.move_to(search_.task.start), neighbourhood_.enter();
    }
    wanted_ = hot_ * std::pow(cold_ / hot_, phase_);
    lately_ = {};
  }

  const bool cool_, restart_, weighs_;
  std::optional<Penalties> penalties_;
  double hot_ = 0, cold_ = 0, wanted_ = 0;  // shares of uphill moves
  double temperature_ = 0;
  double promise_ = 0.3;
  Int samples_ = 0, best_seen_ = -1, lowest_ = kLargest;
  // Of this cooling.
  double cooling_length_ = 0, phase_ = 0, began_at_ = 0, ends_at_ = 1, iterations_ = 0;
  bool has_ended_ = false;
  struct {
    double samples = 0, feasible = 0, uphill = 0, expected = 0;
  } lately_;
};

const bool defined = define_strategy<Annealing>("annealing");

}  // namespace
}  // namespace noodle
