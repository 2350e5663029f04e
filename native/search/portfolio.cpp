#include "search/portfolio.hpp"

namespace noodle {

namespace {

// How many times its share a member gets while the best configuration is its own.
constexpr double kHolderBonus = 4;
// A turn and the time between meetings, in effort. Both grow with the search, and with the model, as
// each may cost a pass over it.
constexpr Int kLeastTurn = 2'000'000, kLeastInterval = 1'000'000, kEffortPerNode = 20;
constexpr Int kFewestTurns = 16;

}  // namespace

Portfolio::Portfolio(const Instance& instance, const Task& task, Exchange* exchange, int job)
    : search_(instance, task), exchange_(exchange), job_(job) {
  for (const Member& member : task.members) seats_.push_back({&member});
  if (exchange) next_meeting_ = kLeastInterval;
}

SearchResult Portfolio::run() {
  while (!search_.finished())
    if (Seat* next = next_seat())
      take_turn(*next);
    else
      break;
  const bool sets_the_end = job_ == 0 && !search_.budget.has_iterations();
  if (exchange_) exchange_->leave(job_, news_for_others(), search_.solved() || sets_the_end);
  return search_.result();
}

// The one that is furthest behind its share.
Portfolio::Seat* Portfolio::next_seat() {
  const auto lead = [&](const Seat& of) {
    return of.used / (of.member->share * (&of == holder_ ? kHolderBonus : 1));
  };
  Seat* next = nullptr;
  for (Seat& each : seats_) {
    if (each.idle && each.best_seen == search_.best_version()) continue;
    if (!next || lead(each) < lead(*next)) next = &each;
  }
  return next;
}

void Portfolio::vacate() {
  search_.settle();
  if (seated_) seated_->parked = search_.state.copy_committed();
  seated_ = nullptr;
}

// A member goes on from where it was, unless another has since found a new best.
void Portfolio::seat(Seat& next) {
  const bool moved = next.best_seen != search_.best_version();
  if (&next == seated_ && !moved) return;
  vacate();
  search_.move_to(moved ? search_.copy_best() : next.parked);
  if (!next.strategy) {
    next.neighbourhood =
        Registry<NeighbourhoodFactory>::find(next.member->neighbourhood)(search_, *next.member);
    next.strategy =
        Registry<StrategyFactory>::find(next.member->strategy)(search_, *next.neighbourhood, *next.member);
  }
  search_.work_on(search_.ledger.open({next.member->component, ""}));
  next.strategy->enter(moved);
  seated_ = &next;
}

// A turn lasts until the member has gone a while without a new best.
void Portfolio::take_turn(Seat& own) {
  const Budget& budget = search_.budget;
  const double began_at = budget.progress();
  const Int began = search_.effort();
  const Int effort = std::min(
      std::max(kLeastTurn + kEffortPerNode * Int(search_.network.order.size()), began / (2 * kFewestTurns)),
      budget.limits.effort / kFewestTurns);
  const Int iterations = budget.limits.iterations / kFewestTurns;
  seat(own);
  own.best_seen = search_.best_version();
  Int effort_end = search_.effort() + effort, iterations_end = budget.iterations() + iterations;
  for (;;) {
    own.idle = own.neighbourhood->barren || !own.strategy->step();
    const Int now = search_.effort();
    if (own.best_seen != search_.best_version()) {
      own.best_seen = search_.best_version();
      holder_ = &own;
      effort_end = now + effort, iterations_end = budget.iterations() + iterations;
    }
    search_.announce();
    if (now >= next_meeting_ && meet()) break;
    if (own.idle || now > effort_end || budget.iterations() > iterations_end) break;
  }
  // Effort breaks the tie where no limit measures progress.
  own.used += budget.progress() - began_at + 1e-18 * double(search_.effort() - began);
}

std::shared_ptr<const Incumbent> Portfolio::news_for_others() {
  if (std::exchange(best_told_, search_.best_version()) == search_.best_version()) return nullptr;
  return std::make_shared<Incumbent>(
      Incumbent{search_.best_score().standing(), search_.copy_best(), search_.ledger.gains()});
}

// True if it has moved to another job's best. The leader never does, so that it searches just as it
// would alone, and more jobs are never worse than one.
bool Portfolio::meet() {
  const Int least = kLeastInterval + kEffortPerNode * search_.network.decisions;
  next_meeting_ += std::max(least, next_meeting_ / kFewestTurns);
  const Exchange::News news = exchange_->meet(job_, news_for_others(), search_.budget.progress());
  if (news.over) search_.budget.stop();
  if (job_ == 0) return false;
  search_.budget.keep_pace_with(news.progress);
  if (!news.best || news.best->standing >= search_.best_score().standing()) return false;
  vacate();
  search_.adopt(news.best->values, news.best->gains);
  best_told_ = search_.best_version();
  return true;
}

}  // namespace noodle
