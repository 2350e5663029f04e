#include "search/neighbourhoods/chain_neighbourhood.hpp"

namespace noodle::tours {

ChainNeighbourhood::ChainNeighbourhood(SearchState& search)
    : ListNeighbourhood(search),
      tour_(list_.tour),
      added_(problem_.size()),
      awake_(problem_.size()),
      queue_(problem_.size()) {}

void ChainNeighbourhood::enter() {
  ListNeighbourhood::enter();
  looked_at_all_ = false;
}

void ChainNeighbourhood::queue_touched() {
  for (int city : touched_)
    if (!std::exchange(awake_[city], true)) queue_[tour_.wrapped(head_ + waiting_++ - tour_.size())] = city;
  touched_.clear();
}

bool ChainNeighbourhood::improve_next() {
  const int city = queue_[head_];
  head_ = tour_.wrapped(head_ + 1 - tour_.size());
  --waiting_;
  awake_[city] = false;
  const bool improved = improve(city);
  list_.tour.tidy();
  search_.charge(20 + list_.tour.take_work());
  return improved;
}

bool ChainNeighbourhood::sample() {
  state_.undo();
  authors_.clear();
  touched_.clear();
  // The descent knows nothing of other constraints, and would undo a kick that mends one.
  if (const int blamed = blamed_stop(); blamed >= 0) return kick(blamed), true;
  kick(int(search_.random.below(tour_.size())));
  for (queue_touched(); waiting_ > 0 && !search_.finished(); queue_touched()) improve_next();
  return true;
}

void ChainNeighbourhood::open(int32_t focus) { thorough_ = focus == kAll; }

// The ends of a chain wake only if it is accepted, or a refused one would be found for ever.
bool ChainNeighbourhood::next() {
  state_.undo();
  authors_.clear();
  touched_.clear();
  while (!search_.finished()) {
    if (waiting_ == 0) {
      if (looked_at_all_ && !(thorough_ && changed_)) break;
      for (int i = 0, city = 0; i < tour_.size(); ++i, city = tour_.next(city)) wake(city);
      queue_touched();
      looked_at_all_ = true, changed_ = false;
    }
    if (improve_next()) return true;
  }
  return false;
}

void ChainNeighbourhood::accepting(double fall) {
  queue_touched();
  changed_ = true;
  if (authors_.empty()) return Neighbourhood::accepting(fall);
  if (fall > 0)
    for (int account : authors_) search_.ledger.note_fall(account, fall / double(authors_.size()));
}

}  // namespace noodle::tours
