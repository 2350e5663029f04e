// Chains of moves on a tour. The listed moves are the chains that improve it. A random move is a kick,
// and then every chain that improves on that.
#pragma once

#include "lists/reversible_list.hpp"
#include "search/neighbourhoods/list_neighbourhood.hpp"

namespace noodle::tours {

// The edges that a chain of moves has added, which it may not cut again (Lin and Kernighan, 1973).
class AddedEdges {
 public:
  explicit AddedEdges(int size) : partners_(size, {-1, -1}) {}

  void clear() {
    for (int city : ends_) partners_[city] = {-1, -1};
    ends_.clear();
  }
  void add(int a, int b) {
    partners_[a] = {b, partners_[a].first};
    partners_[b] = {a, partners_[b].first};
    ends_.push_back(a);
    ends_.push_back(b);
  }
  bool holds(int a, int b) const { return (partners_[a].first == b) | (partners_[a].second == b); }
  const std::vector<int>& ends() const { return ends_; }

 private:
  std::vector<std::pair<int, int>> partners_;
  std::vector<int> ends_;
};

class ChainNeighbourhood : public ListNeighbourhood<ReversibleList> {
 public:
  explicit ChainNeighbourhood(SearchState& search);

  void enter() override;
  bool sample() override;
  void open(int32_t focus) override;
  bool next() override;

  // Makes one move of an operator: `reversals` changes the tour, and the score becomes `after`.
  template <class Reversals>
  void make_move(TourScore after, Reversals reversals) {
    list_.score = after;
    if (!search_.task.check) return reversals();
    Successors before = list_.successors();
    reversals();
    verify(after);
    search_.audit(std::move(before), list_.successors());
  }

 protected:
  // Makes a chain from this city that improves the tour, if it finds one.
  virtual bool improve(int city) = 0;
  virtual void kick(int city) = 0;
  void accepting(double fall) override;

  // Don't-look bits (Bentley, 1992): a city sleeps until an edge of its own changes.
  void wake(int city) { touched_.push_back(city); }
  void wake_added() { touched_.insert(touched_.end(), added_.ends().begin(), added_.ends().end()); }

  const Tour& tour_;
  AddedEdges added_;
  std::vector<int> authors_;  // the accounts of the improving moves in the pending one

 private:
  void queue_touched();
  bool improve_next();

  std::vector<char> awake_;
  std::vector<int> queue_, touched_;
  int head_ = 0, waiting_ = 0;
  bool looked_at_all_ = false, changed_ = false, thorough_ = false;
};

}  // namespace noodle::tours
