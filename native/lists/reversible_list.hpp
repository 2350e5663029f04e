// A list whose edits are reversals.
#pragma once

#include "lists/list.hpp"
#include "lists/tour.hpp"

namespace noodle::tours {

class ReversibleList final : public List {
 public:
  explicit ReversibleList(const TourProblem& priced) : List(priced), tour(priced.distance) {}

  Tour tour;

  Successors successors() const override { return tour.successors(); }
  // The caller sets the score.
  void reverse(int first, int last) {
    tour.reverse(first, last);
    note({Edit::Reverse, first, last});
  }

 private:
  void lay_out(const Successors& next) override { tour.load(next); }
  void apply(Edit edit) override { tour.reverse(edit.first, edit.second); }
};

}  // namespace noodle::tours
