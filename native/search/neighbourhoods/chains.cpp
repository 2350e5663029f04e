// The chains that any lifted operator gets: it finds, chains and kicks with the moves of any patterns,
// under any costs.
#include "search/neighbourhoods/pattern_moves.hpp"

namespace noodle::tours {
namespace {

class PatternChains final : public ChainNeighbourhood {
 public:
  PatternChains(SearchState& search, const Member& member)
      : ChainNeighbourhood(search), moves_(search, *this, list_), depth_(problem_.has_routes() ? 1 : kDepth) {
    for (const auto& [name, pattern] : member.patterns) {
      if (!pattern.fits(problem_.size()) || problem_.size() < 3) continue;
      for (const Plan& plan : plans_for({pattern})) plans_.push_back(plan);
      accounts_.resize(plans_.size(), search.ledger.open({member.component, name}));
    }
  }

  void enter() override {
    ChainNeighbourhood::enter();
    barren |= plans_.empty();
    if (!barren) search_.work_on(accounts_[0]);
  }

 private:
  int account(const Plan& plan) const { return accounts_[&plan - plans_.data()]; }

  bool improve(int city) override {
    for (int beside : {tour_.next(city), tour_.previous(city)})
      if (chain(city, beside)) return true;
    return false;
  }

  // A few random moves close together, which add no load above capacity.
  void kick(int city) override {
    int wanted = 1 + int(search_.random.below(kLongestKick));
    for (int tries = 0; wanted > 0 && tries < 40; ++tries) {
      const Plan& plan = plans_[search_.random.below(plans_.size())];
      search_.work_on(account(plan));
      search_.charge(100);
      if (!place_at_random(plan, city)) continue;
      const TourScore after = moves_.score_after(plan.joins, ends_);
      if (after.excess > list_.score.excess) continue;
      moves_.make(plan.joins.pattern, ends_, after);
      const int ends = 2 * plan.joins.pattern.cuts();
      for (int end = 0; end < ends; ++end) wake(ends_[end]);
      city = ends_[search_.random.below(ends)];
      --wanted;
    }
  }

  // With routes, each link would pay for new sums of the loads, so those searches make no chains.
  static constexpr int kDepth = 5;
  static constexpr size_t kBreadth = 10;
  static constexpr int kLooseReach = 3, kKickReach = 30, kLongestKick = 8, kMostPlacings = 3000;

  struct Link {
    const Plan* plan = nullptr;
    Ends ends{};
    TourScore score;
    Cost gain = 0;  // of the whole chain, before the edge that closes the anchor's cut is paid for
    bool improves = false;
  };

  // Cuts the edge between the two cities, and goes on by cutting the edge that closed the gap.
  bool chain(int city, int fixed) {
    start_ = list_.checkpoint();
    added_.clear();
    const size_t authors = authors_.size();
    for (int depth = 1; depth <= depth_; ++depth) {
      may_go_on_ = depth < depth_;
      find_link(city, fixed);
      if (!best_.plan) break;
      const Joins& joins = best_.plan->joins;
      moves_.make(joins.pattern, best_.ends, best_.score);
      authors_.push_back(account(*best_.plan));
      const int closing = best_.plan->anchor ^ 1;
      for (int end = 0; end < 2 * joins.pattern.cuts(); ++end)
        if (joins.leaves[end] && (best_.improves || (end != closing && joins.partner[end] != closing)))
          added_.add(best_.ends[end], best_.ends[joins.partner[end]]);
      if (best_.improves) {
        wake_added();
        return true;
      }
      city = best_.ends[joins.partner[closing]];
    }
    list_.rollback(start_);
    authors_.resize(authors);
    return false;
  }

  void find_link(int city, int fixed) {
    best_ = {};
    const bool after_cut = tour_.next(fixed) == city;
    const Cost cut = after_cut ? problem_.distance(fixed, city) : problem_.distance(city, fixed);
    for (const Plan& plan : plans_) {
      if (plan.anchor % 2 != after_cut) continue;
      plan_ = &plan;
      search_.work_on(account(plan));
      ends_[plan.anchor] = city;
      ends_[plan.anchor ^ 1] = fixed;
      placings_ = 0;
      const bool found = follow(0, start_.score.length - list_.score.length + cut);
      search_.charge(30 + 32 * placings_);
      if (found) return;
    }
  }

  // Takes the plan's steps from `index` on. Returns whether that gave a better tour.
  bool follow(size_t index, Cost gain) {
    if (index == plan_->steps.size()) return evaluate(gain);
    const Step& step = plan_->steps[index];
    const auto at = [&](int city, int end) {
      if (++placings_ > kMostPlacings || !place(step, city, end)) return false;
      const Cost joined = step.from < 0 ? 0 : moves_.new_arc(plan_->joins, ends_, step.from);
      return follow(index + 1, gain - joined + moves_.cut_arc(ends_, end / 2));
    };
    const auto beside_cut = [&](bool behind, int longest) {
      const Step::Gap& gap = behind ? step.behind : step.ahead;
      int city = ends_[2 * gap.cut + behind];
      for (int length = 1; length <= longest; ++length) {
        if (length >= gap.shortest && at(city, (step.end & ~1) + !behind)) return true;
        city = behind ? tour_.next(city) : tour_.previous(city);
      }
      return false;
    };
    // Whole tails change places when the cuts fall where routes end.
    const auto at_route_end = [&] {
      return problem_.has_routes() && at(moves_.depot_ahead(ends_[2 * step.behind.cut + 1]), step.end | 1);
    };
    switch (step.kind) {
      case Step::Kind::Placed:
        return follow(index + 1, gain - moves_.new_arc(plan_->joins, ends_, step.from));
      case Step::Kind::Tied:
        return beside_cut(step.behind.longest <= step.ahead.longest,
                          std::min(step.behind.longest, step.ahead.longest));
      case Step::Kind::Loose:
        return gain > 0 && (beside_cut(true, step.behind.shortest + kLooseReach - 1) ||
                            beside_cut(false, step.ahead.shortest + kLooseReach - 1) || at_route_end());
      case Step::Kind::Near: break;
    }
    const bool overloaded = list_.score.excess > 0;
    const auto near = candidates(*plan_, step);
    for (const auto& [city, distance] : near.first(std::min(near.size(), kBreadth))) {
      if (distance >= gain && !overloaded) break;
      if (at(city, step.end)) return true;
    }
    return at_route_end() || (problem_.has_routes() && at(random_depot(), step.end));
  }

  bool evaluate(Cost gain) {
    search_.count_moves(1, 8);
    const Pattern& pattern = plan_->joins.pattern;
    gain -= moves_.turning_cost(pattern, ends_);
    const Cost open_gain = may_go_on_ ? gain + moves_.new_arc(plan_->joins, ends_, plan_->anchor ^ 1) : 0;
    const bool promising = open_gain > best_.gain && !repeats_an_edge();
    if (gain <= 0 && !promising && start_.score.excess == 0) return false;
    const TourScore score{moves_.excess_after(pattern, ends_), start_.score.length - gain};
    const bool improves = score < start_.score;
    if (improves || (promising && score.excess <= start_.score.excess))
      best_ = {plan_, ends_, score, open_gain, improves};
    return improves;
  }

  // Whether the move cuts an edge that the chain added, or puts back the one that it cut first.
  bool repeats_an_edge() const {
    const Joins& joins = plan_->joins;
    for (int cut = 0; cut < joins.pattern.cuts(); ++cut)
      if (added_.holds(ends_[2 * cut], ends_[2 * cut + 1])) return true;
    return ends_[joins.partner[plan_->anchor ^ 1]] == ends_[plan_->anchor];
  }

  // Puts the step's cut so that `city` is its end `end`, if the segments on both sides allow it.
  bool place(const Step& step, int city, int end) {
    ends_[end] = city;
    ends_[end ^ 1] = end % 2 ? tour_.previous(city) : tour_.next(city);
    const int behind = ends_[2 * step.behind.cut], ahead = ends_[2 * step.ahead.cut];
    const int room = behind == ahead ? tour_.size() : tour_.steps(behind, ahead);
    const int length = tour_.steps(behind, ends_[end & ~1]);
    return step.behind.admits(length) && step.ahead.admits(room - length);
  }

  bool place_at_random(const Plan& plan, int city) {
    ends_[plan.anchor] = city;
    ends_[plan.anchor ^ 1] = plan.anchor % 2 ? tour_.previous(city) : tour_.next(city);
    for (const Step& step : plan.steps) {
      if (step.kind == Step::Kind::Placed) continue;
      bool placed = false;
      for (int tries = 0; !placed && tries < 5; ++tries) placed = place_at_random(plan, step);
      if (!placed) return false;
    }
    return true;
  }

  bool place_at_random(const Plan& plan, const Step& step) {
    Random& random = search_.random;
    if (step.kind == Step::Kind::Near && random.below(2)) {
      if (problem_.has_routes() && random.below(4) == 0) return place(step, random_depot(), step.end);
      const auto near = candidates(plan, step);
      if (!near.empty()) return place(step, near[random.below(near.size())].city, step.end);
    }
    const bool behind =
        step.kind == Step::Kind::Tied ? step.behind.longest <= step.ahead.longest : random.below(2) == 0;
    const Step::Gap& gap = behind ? step.behind : step.ahead;
    const int spread = std::min({gap.longest - gap.shortest + 1, kKickReach, tour_.size()});
    const int length = gap.shortest + int(random.below(spread));
    int city = ends_[2 * gap.cut + behind];
    for (int i = 1; i < length; ++i) city = behind ? tour_.next(city) : tour_.previous(city);
    search_.charge(20 + 4 * length);
    return place(step, city, (step.end & ~1) + !behind);
  }

  std::span<const Candidate> candidates(const Plan& plan, const Step& step) const {
    const bool outwards = plan.joins.leaves[step.from] || problem_.distance.symmetric();
    return (outwards ? problem_.after : problem_.before)[ends_[step.from]];
  }
  int random_depot() { return problem_.depots[search_.random.below(problem_.depots.size())]; }

  PatternMoves moves_;
  std::vector<Plan> plans_;
  std::vector<int> accounts_;  // of each plan
  const int depth_;

  List::Checkpoint start_{};
  const Plan* plan_ = nullptr;
  Ends ends_{};
  Link best_;
  int placings_ = 0;
  bool may_go_on_ = false;
};

const bool defined = define_neighbourhood<PatternChains>("chains");

}  // namespace
}  // namespace noodle::tours
