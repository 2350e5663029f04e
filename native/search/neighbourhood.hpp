// A source of moves. Each move that it gives is pending in the state, until the next call undoes it.
#pragma once

#include "search/tabu_list.hpp"

namespace noodle {

// The kinds are in search/neighbourhoods.
class Neighbourhood {
 public:
  // What open() takes in place of a variable: all the moves, or only those that no variable steers.
  static constexpr int32_t kAll = -1, kUnsteered = -2;

  explicit Neighbourhood(SearchState& search) : search_(search), state_(search.state) {}
  Neighbourhood(const Neighbourhood&) = delete;
  virtual ~Neighbourhood() = default;

  // Comes before any move, and again whenever something else has changed the configuration or the mode.
  virtual void enter() = 0;

  // A random move. False if this try gave none.
  virtual bool sample() = 0;
  // Begins on the moves that start from a variable. next() is false at their end.
  virtual void open(int32_t focus) = 0;
  virtual bool next() = 0;
  virtual bool steerable() const { return false; }
  // The best move that is not tabu, already judged. Override it where moves can be priced in bulk.
  virtual bool choose(const TabuList& tabu);

  // The pending move's score; and a cheaper estimate, which should be no worse.
  virtual Score score() { return search_.count_moves(1, 0), search_.evaluate(); }
  virtual Standing estimate() { return {0, -kLargest}; }

  // Roughly how many moves there are, and the size of the things that one exchanges, as a cost.
  virtual double breadth() const { return double(state_.network.decisions); }
  virtual double unit_cost() const { return 1; }

  // The cost of the pending move, or of a random one; either may be refused.
  double judge() {
    const double cost = search_.passes_ceiling() ? SearchState::kRefused : search_.judge(score());
    if (cost != SearchState::kRefused) fruitless_ = 0;
    return cost;
  }
  double propose() {
    if (++fruitless_ > kMostFruitless) check_for_moves();
    return sample() ? judge() : SearchState::kRefused;
  }
  // Commits the move that was last judged.
  void accept() {
    accepting(search_.cost() - search_.judge(search_.pending()));
    search_.accept();
  }

  bool barren = false;  // it has no move from here
  Int in_conflict = 0;  // how many variables the last choose() found in conflict, if it looked

 protected:
  // The pending move is about to be committed, and lowers the cost by this much.
  virtual void accepting(double fall) {
    if (fall > 0) search_.ledger.note_fall(search_.ledger.current(), fall);
  }

  SearchState& search_;
  State& state_;

 private:
  static constexpr Int kMostFruitless = 20'000;

  void check_for_moves();
  bool list_for(const TabuList& tabu);
  void consider(const TabuList& tabu, double cost);
  bool is_narrow() const;

  Int fruitless_ = 0;

  // For choose().
  std::vector<int32_t> foci_;
  Move chosen_;
  int chosen_account_ = -1;
  double least_ = 0;
  Int ties_ = 0, sample_until_ = 0, pause_ = 1;
};

using NeighbourhoodFactory = std::unique_ptr<Neighbourhood> (*)(SearchState&, const Member&);

template <class Kind>
bool define_neighbourhood(const std::string& name) {
  return Registry<NeighbourhoodFactory>::add(name, [](SearchState& search, const Member& member) {
    return std::unique_ptr<Neighbourhood>(new Kind(search, member));
  });
}

}  // namespace noodle
