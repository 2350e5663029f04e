// A built-in large move for routes, after Christiaens and Vanden Berghe (2020): strings of stops leave
// nearby routes, and a repairer puts them back. It runs no operator, but each stop makes one move that
// an operator which takes any stop to any place could.
#include "search/neighbourhoods/list_neighbourhood.hpp"
#include "search/repairers/cheapest_insertion.hpp"

namespace noodle::tours {
namespace {

class RuinAndRecreate final : public ListNeighbourhood<LinkedRoutes> {
 public:
  RuinAndRecreate(SearchState& search, const Member& member)
      : ListNeighbourhood(search),
        account_(search.ledger.open({member.component, ""})),
        repairer_(std::make_unique<CheapestInsertion>(search, list_)),
        ruined_in_(problem_.depots.size()) {
    for (int city = 0; city < problem_.size(); ++city)
      if (!problem_.is_depot[city]) customers_.push_back(city);
    if (!problem_.has_routes() || customers_.empty())
      throw std::invalid_argument("this needs a depot and a customer");
  }

  void enter() override {
    search_.work_on(account_);
    ListNeighbourhood::enter();
    if (barren) return;
    const auto used = std::ranges::count_if(list_.routes(), [](const auto& route) { return route.size > 0; });
    longest_string_ = std::min(kLongestString, double(customers_.size()) / double(used));
  }

  bool sample() override {
    state_.undo();
    const int blamed = blamed_stop();
    ruin(blamed >= 0 && !problem_.is_depot[blamed] ? blamed
                                                   : customers_[search_.random.below(customers_.size())]);
    search_.charge(300 + 130 * Int(freed_.size()));
    if (!repairer_->refill(freed_)) return false;
    if (search_.task.check) audit();
    return true;
  }

  // Its moves are too many to list.
  void open(int32_t) override {}
  bool next() override { return state_.undo(), false; }

 private:
  static constexpr double kMeanRemoved = 10, kLongestString = 10;

  void ruin(int centre) {
    freed_.clear();
    ++ruins_;
    int strings = 1 + int(search_.random.unit() * (4 * kMeanRemoved / (1 + longest_string_) - 1));
    strings -= remove_string_at(centre);
    for (const Candidate& near : problem_.after[centre]) {
      if (strings == 0) break;
      strings -= remove_string_at(near.city);
    }
  }

  // Half of the strings spare some cities in their middle.
  bool remove_string_at(int city) {
    if (list_.stop(city).route == LinkedRoutes::kOut) return false;
    const auto& route = list_.routes()[list_.stop(city).route];
    if (std::exchange(ruined_in_[list_.stop(city).route], ruins_) == ruins_) return false;
    Random& random = search_.random;
    const int length = 1 + int(random.unit() * std::min<double>(route.size, longest_string_));
    const bool splits = length > 1 && length < route.size && random.below(2);
    const int spared = splits ? 1 + int(random.below(route.size - length)) : 0;
    const int spared_from = splits ? 1 + int(random.below(length - 1)) : 0, span = length + spared;
    int first = city, covered = 1;
    for (int last = city, ahead = int(random.below(span)); ahead > 0 && last != route.last;
         --ahead, ++covered)
      last = list_.next(last);
    for (; covered < span && !problem_.is_depot[list_.stop(first).previous]; ++covered)
      first = list_.stop(first).previous;
    for (int i = 0; i < span; ++i) {
      const int taken = std::exchange(first, list_.next(first));
      if (i >= spared_from && i < spared_from + spared) continue;
      freed_.push_back(taken);
      list_.remove(taken);
    }
    search_.charge(50 + 4 * span);
    return true;
  }

  // Replays the move on the whole tour, one stop at a time.
  void audit() {
    const TourScore tracked = list_.score;
    Successors tour = list_.committed_successors();
    for (const auto& [kind, city, after] : list_.edits()) {
      if (kind != Edit::Insert) continue;
      Successors before = tour;
      *std::ranges::find(tour, city) = before[city];
      tour[city] = std::exchange(tour[after], city);
      search_.audit(std::move(before), tour);
    }
    if (tour != list_.successors()) throw std::logic_error("a compound is not the sum of its moves");
    verify(tracked);
  }

  const int account_;
  const std::unique_ptr<Repairer> repairer_;
  std::vector<int> customers_;
  std::vector<int32_t> freed_;
  Values ruined_in_;  // of each route
  Int ruins_ = 0;
  double longest_string_ = 1;
};

const bool defined = define_neighbourhood<RuinAndRecreate>("ruin-and-recreate");

}  // namespace
}  // namespace noodle::tours
