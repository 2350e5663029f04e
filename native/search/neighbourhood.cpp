#include "search/neighbourhood.hpp"

namespace noodle {

namespace {

constexpr Int kMostListed = 10'000, kMostSampled = 2'000;
constexpr double kRefused = SearchState::kRefused;

}  // namespace

void Neighbourhood::check_for_moves() {
  fruitless_ = 0;
  for (open(kAll); !search_.finished() && next();)
    if (judge() != kRefused) return;
  barren = true;
}

bool Neighbourhood::choose(const TabuList& tabu) {
  least_ = kRefused;
  if (tabu.now >= sample_until_ && !list_for(tabu)) sample_until_ = tabu.now + (pause_ *= 2);
  if (tabu.now < sample_until_ || least_ == kRefused) {
    in_conflict = 0;
    for (Int i = 0; i < kMostSampled && least_ >= search_.cost() && !barren && !search_.finished(); ++i)
      consider(tabu, propose());
  }
  if (least_ == kRefused || (is_narrow() && least_ > search_.cost() && search_.random.below(10) != 0))
    return false;
  search_.work_on(chosen_account_);
  state_.undo();
  state_.make(chosen_);
  return judge() != kRefused;
}

// A set has many moves, so only one conflict variable's are weighed at a time. Its best is then often
// uphill while another's is not, and nine in ten of those are turned down.
bool Neighbourhood::is_narrow() const { return !search_.optimising() && !state_.network.sets.empty(); }

// False if there are too many moves to look at them all.
bool Neighbourhood::list_for(const TabuList& tabu) {
  state_.undo();
  foci_.clear();
  if (!search_.optimising()) state_.evaluate().conflict_variables(foci_);
  if (is_narrow() && !foci_.empty()) foci_ = {foci_[search_.random.below(foci_.size())]};
  in_conflict = Int(foci_.size());
  foci_.push_back(search_.optimising() ? kAll : kUnsteered);
  Int seen = 0;
  for (int32_t focus : foci_)
    for (open(focus); next(); consider(tabu, judge()))
      if (++seen > kMostListed || search_.finished()) return false;
  return true;
}

void Neighbourhood::consider(const TabuList& tabu, double cost) {
  if (cost > least_ || cost == kRefused || tabu.forbids(state_.changes(), search_.rank(search_.pending())))
    return;
  ties_ = cost < least_ ? 1 : ties_ + 1;
  least_ = cost;
  if (search_.random.below(ties_) != 0) return;
  state_.copy_pending(chosen_);
  chosen_account_ = search_.ledger.current();
}

}  // namespace noodle
