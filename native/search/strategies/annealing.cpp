// Simulated annealing. The schedule sets the share of uphill moves to accept and the temperature
// follows, so that the scale of the objective does not matter. Spare time goes to further, slower coolings.
#include <cmath>

#include "search/strategy.hpp"

namespace noodle {
namespace {

// Options: `cool`, to stay near a start that is good; `restart`, to begin each cooling at the start,
// for moves that may be one-way.
class Annealing final : public Strategy {
 public:
  Annealing(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : Strategy(search, neighbourhood), cool_(member.option("cool")), restart_(member.option("restart")) {}

  void enter(bool) override {
    neighbourhood_.enter();
    if (cooling_length_ > 0) return;
    const double breadth = std::max(30.0, neighbourhood_.breadth());
    cold_ = 1 / breadth;
    wanted_ = hot_ = cool_ ? 10 * cold_ : std::min(0.25, 2 / std::sqrt(breadth));
    cooling_length_ = 1000 * breadth;
    began_at_ = std::min(0.99, search_.budget.progress());
  }

  bool step() override {
    if (!search_.next_iteration()) return false;
    const double rise = neighbourhood_.propose() - search_.cost();
    ++iterations_;
    ++lately_.samples;
    lately_.feasible += search_.feasible();
    if (rise <= 0) neighbourhood_.accept();
    if (rise <= 0 || rise == kRefused) return true;
    if (temperature_ == 0 || (phase_ == 0 && rise / 8 < temperature_)) temperature_ = rise / 8;
    const double chance = rise > 30 * temperature_ ? 0 : std::exp(-rise / temperature_);
    if (chance > 0 && search_.random.unit() < chance) neighbourhood_.accept();
    lately_.expected += chance;
    if (++lately_.uphill >= std::clamp(0.5 / wanted_, 20.0, 2000.0)) adjust();
    return true;
  }

 private:
  void adjust() {
    const double progress = search_.budget.progress();
    const double now = std::max((progress - began_at_) / (1 - began_at_), iterations_ / cooling_length_);
    const double pace = std::clamp(60 * (now - phase_), 0.003, 0.3);
    const double shortfall = 1 - lately_.expected / lately_.uphill / wanted_;
    // Far from its mark, as at the start of a cooling, the temperature must catch up fast.
    temperature_ *= std::exp((now < 0.01 ? std::max(pace, 0.05) : pace) * std::max(-4.0, shortfall));
    temperature_ = std::clamp(temperature_, 1e-9, 1e19);
    search_.adapt_weight(lately_.feasible / lately_.samples, pace);
    phase_ = std::max(now, 1e-12);
    if (phase_ >= 1 && progress < 1) {
      phase_ = 1e-12, began_at_ = progress, iterations_ = 0;
      cooling_length_ *= 1.15;
      if (restart_) search_.move_to(search_.task.start), neighbourhood_.enter();
    }
    wanted_ = hot_ * std::pow(cold_ / hot_, phase_);
    lately_ = {};
  }

  const bool cool_, restart_;
  double hot_ = 0, cold_ = 0, wanted_ = 0;  // shares of uphill moves
  double temperature_ = 0;
  // Of this cooling.
  double cooling_length_ = 0, phase_ = 0, began_at_ = 0, iterations_ = 0;
  struct {
    double samples = 0, feasible = 0, uphill = 0, expected = 0;
  } lately_;
};

const bool defined = define_strategy<Annealing>("annealing");

}  // namespace
}  // namespace noodle
