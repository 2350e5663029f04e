// What the neighbourhoods of lifted operators share. Their list prices arc costs and loads. Whatever else
// the model says is left to the evaluator, which sees only the moves that this estimate leaves standing.
#pragma once

#include "search/neighbourhood.hpp"

namespace noodle::tours {

template <class Kind>
class ListNeighbourhood : public Neighbourhood {
 public:
  explicit ListNeighbourhood(SearchState& search)
      : Neighbourhood(search),
        circuit_(search.task.circuit.value()),
        problem_(*circuit_.problem),
        list_(problem_) {}

  void enter() override {
    barren = !state_.use_list(&list_, circuit_.first, circuit_.low);
    search_.charge(20 * problem_.size());
  }

  Score score() override {
    if (!circuit_.exact) return search_.evaluate();
    Score score = search_.current();
    const Int loaded = excess(list_.score) - excess(list_.committed().score);
    (circuit_.load_type >= 0 && search_.task.roles[circuit_.load_type] == Role::Kept ? score.kept
                                                                                     : score.penalised) +=
        loaded;
    score.objective = objective();
    return search_.confirm(score);
  }

  // It takes the other constraints to be mended, and the rest of the objective to stay as it is.
  Standing estimate() override {
    // Most kicks are simply undone by the descent that follows, and are not worth a look.
    const bool unchanged = list_.score == list_.committed().score && search_.feasible();
    return !circuit_.exact && unchanged && list_.score.length != 0
               ? Standing{kLargest, 0}
               : Standing{excess(list_.score), objective()};
  }

  double breadth() const override { return problem_.size(); }
  double unit_cost() const override {
    return std::abs(double(circuit_.scale) * double(list_.score.length)) / problem_.size();
  }

 protected:
  // Half of the time that some other constraint is violated: a stop that it blames. Otherwise -1.
  int blamed_stop() {
    if (search_.current().violation() == excess(list_.score) || search_.random.below(2)) return -1;
    const int32_t stop = state_.evaluate().random_conflict_variable(search_.random) - circuit_.first;
    return stop >= 0 && stop < problem_.size() ? stop : -1;
  }

  void verify(TourScore tracked) const {
    if (problem_.score(list_.successors()) != tracked) throw std::logic_error("a move's delta is wrong");
  }

  const PricedCircuit& circuit_;
  const TourProblem& problem_;
  Kind list_;

 private:
  Int excess(TourScore of) const {
    return circuit_.load_type >= 0 && search_.task.roles[circuit_.load_type] != Role::Ignored ? of.excess : 0;
  }
  Int objective() const {
    const Int longer = search_.has_objective() ? list_.score.length - list_.committed().score.length : 0;
    return search_.current().objective + circuit_.scale * longer;
  }
};

}  // namespace noodle::tours
