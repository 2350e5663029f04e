#include "search/strategies/tabu.hpp"

namespace noodle {

namespace {

const bool defined = define_strategy<Tabu>("tabu");

}  // namespace

Tabu::Tabu(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
    : Strategy(search, neighbourhood),
      tabu_(search.network),
      least_tenure_(Int(member.option("tenure", 2))),
      kicks_(Int(member.option("kicks"))),
      patience_(Int(member.option("patience"))) {}

void Tabu::enter(bool moved) {
  neighbourhood_.enter();
  if (moved) tabu_.lowest = search_.rank(search_.current()), idle_ = 0;
}

Int Tabu::tenure() {
  if (search_.optimising()) {
    const Int span = std::min<Int>(search_.network.decisions, 200);
    return least_tenure_ + span / 4 + Int(search_.random.below(span));
  }
  // A long stay at one level is a sign of cycling, which a longer tenure breaks.
  const Int crowding =
      neighbourhood_.in_conflict == 0 ? 0 : 6 * neighbourhood_.in_conflict / 10 + level_steps_ / 100;
  return least_tenure_ + crowding + Int(search_.random.below(10));
}

void Tabu::move() {
  ++tabu_.now;
  if (neighbourhood_.choose(tabu_)) {
    level_steps_ = search_.pending().violation() == search_.current().violation() ? level_steps_ + 1 : 0;
    const Int steps = tenure(), best = search_.best_version();
    for (const Change& change : search_.state.changes()) tabu_.forbid(change.variable, change.before, steps);
    neighbourhood_.accept();
    // A new solution moves the goal, where the objective is a constraint.
    const Standing rank = search_.rank(search_.current());
    if (rank < tabu_.lowest || (search_.best_version() != best && search_.feasible()))
      tabu_.lowest = rank, idle_ = 0;
  }
  search_.adapt_weight(search_.feasible(), 0.1);
  if (patience_ > 0 && ++idle_ > patience_) restart();
}

void Tabu::restart() {
  const Int variables = Int(search_.machine.director().variables(false).size() + search_.network.sets.size());
  for (Int i = 0; i < variables * kicks_ && !search_.finished(); ++i)
    if (neighbourhood_.propose() != kRefused) neighbourhood_.accept();
  tabu_.lowest = search_.rank(search_.current());
  patience_ += patience_ / 10;
  idle_ = 0;
}

}  // namespace noodle
