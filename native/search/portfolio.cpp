#include "search/portfolio.hpp"

namespace noodle {

namespace {

// A turn and the time between meetings, in effort. Both grow with the search, and with the model, as
// each may cost a pass over it.
constexpr Int kLeastTurn = 2'000'000, kLeastInterval = 1'000'000, kEffortPerNode = 20;
constexpr Int kFewestTurns = 16, kMostExtensions = 4;
constexpr double kLongestTurn = 0.1;  // as a share of the budget
// Of a member whose promise is 1, where one that gains at every turn has about 1.
constexpr double kWorthOfLead = 3;

}  // namespace

Portfolio::Portfolio(const Instance& instance, const Task& task, Exchange* exchange, int job)
    : search_(instance, task), bandit_(8, 0.8, 0.2), exchange_(exchange), job_(job) {
  // A member's option `delay` is the effort that others get before its first turn, within reason.
  const auto whole = double(std::max<Int>(1, search_.effort_left()));
  for (const Member& member : task.members)
    seats_.push_back({&member}), bandit_.add(std::min(0.015, member.option("delay") / whole));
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

Portfolio::Seat* Portfolio::next_seat() {
  const bool is_seeking = search_.best_score().violation() > 0;
  const int next = bandit_.next([&](int arm) {
    const Seat& seat = seats_[arm];
    if (seat.idle && seat.best_seen == search_.best_version()) return 0.0;
    return is_seeking ? seat.member->seeking_share : seat.member->share;
  });
  return next < 0 ? nullptr : &seats_[next];
}

void Portfolio::vacate() {
  search_.settle();
  search_.state.follower = nullptr;
  if (seated_) seated_->parked = search_.state.copy_committed();
  seated_ = nullptr;
}

// A member goes on from where it was, unless another has since found a new best.
void Portfolio::seat(Seat& next) {
  const bool follows =
      !next.strategy || (!next.strategy->is_midway() &&
                         (next.strategy->follows_violated_bests() || search_.best_score().violation() == 0));
  const bool moved = follows && next.best_seen != search_.best_version();
  if (&next == seated_ && !moved) return;
  vacate();
  search_.move_to(moved ? search_.copy_best() : next.parked);
  if (!next.strategy) {
    next.neighbourhood =
        Registry<NeighbourhoodFactory>::find(next.member->neighbourhood)(search_, *next.member);
    next.strategy =
        Registry<StrategyFactory>::find(next.member->strategy)(search_, *next.neighbourhood, *next.member);
  }
  // A member's option `follows` names an order whose linked variables its moves do not write.
  if (const double name = next.member->option("follows", -1); name >= 0 && !next.follower) {
    next.follower = find_order(search_.state.instance, int32_t(name))->make();
    next.follower->enter(search_.state.values());
  }
  if (Order* order = next.follower.get())
    search_.state.follower = [this, order](State& state) {
      order->follow(state), search_.charge(std::exchange(order->nanoseconds, 0));
    };
  search_.work_on(search_.ledger.open({next.member->component, ""}));
  next.strategy->enter(moved);
  seated_ = &next;
}

// In a short search on a large model, first turns alone could use up the budget, whatever the shares.
double Portfolio::longest_turn(const Seat& own) const {
  if (search_.best_score().violation() > 0) return 1;
  double most = 0;
  for (const Seat& each : seats_) most = std::max(most, each.member->share);
  return kLongestTurn * std::sqrt(own.member->share / most);
}

// A turn lasts until the member has gone a while without a new best.
void Portfolio::take_turn(Seat& own) {
  const Budget& budget = search_.budget;
  const double began_at = budget.progress();
  const double longest = longest_turn(own);
  const Int began = search_.effort();
  const Standing before = search_.best_score().standing();
  const Int effort = std::min(
      std::max(kLeastTurn + kEffortPerNode * Int(search_.network.order.size()), began / (2 * kFewestTurns)),
      budget.limits.effort / kFewestTurns);
  const Int iterations = budget.limits.iterations / kFewestTurns;
  seat(own);
  own.best_seen = search_.best_version();
  Int effort_end = search_.effort() + effort, iterations_end = budget.iterations() + iterations;
  const bool was_midway = own.strategy->is_midway();
  const Int last_effort = search_.effort() + kMostExtensions * effort;
  for (;;) {
    own.idle = own.neighbourhood->barren || !own.strategy->step();
    const Int now = search_.effort();
    if (own.best_seen != search_.best_version()) {
      own.best_seen = search_.best_version();
      effort_end = std::min(now + effort, last_effort), iterations_end = budget.iterations() + iterations;
    }
    search_.announce();
    if (now >= next_meeting_ && meet()) break;
    if (own.idle || (was_midway && !own.strategy->is_midway()) || now > effort_end ||
        budget.iterations() > iterations_end || budget.progress() > began_at + longest)
      break;
  }
  search_.end_turn();
  // Effort breaks the tie where no limit measures progress. Less violation is no sure sign of progress.
  const double used = budget.progress() - began_at + 1e-18 * double(1 + search_.effort() - began);
  const int arm = int(&own - seats_.data());
  if (was_midway)
    return bandit_.set_worth(arm, kWorthOfLead * own.strategy->promise()), bandit_.charge(arm, used);
  bandit_.report(arm, used, before.first == 0 ? double(before.second - search_.best_score().objective) : 0);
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
