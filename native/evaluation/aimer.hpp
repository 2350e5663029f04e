// Finds a move that takes a node to a wanted value, by passing the wish down to decisions. Each kind of
// node says how, in its `aim`. These are the critical moves of Cai, Li and Zhang (2022), and the
// propagation of Niemetz, Preiner and Biere (2017).
#pragma once

#include "evaluation/move.hpp"
#include "model/network.hpp"

namespace noodle {

class Evaluator;

class Aimer {
 public:
  Aimer(Evaluator& evaluator, const Network& of, Random& source)
      : network(of), random(source), evaluator_(evaluator), locked_(of.decisions) {
    for (int32_t v = 0; v < of.decisions && !of.lists.empty(); ++v)
      locked_[v] = of.is_of_list(v) ? kForGood : 0;
  }

  // One random way, from what the evaluator now shows. It may only come closer. Empty if it found none.
  std::span<const Change> draw(int32_t node, Range wanted);
  // A locked decision is left alone.
  void lock(int32_t decision) { locked_[decision] |= 1; }
  void unlock(int32_t decision) { locked_[decision] &= kForGood; }

  // What a kind of node passes a wish on with. False, and nothing is added, if no way was found.
  bool want(int32_t node, Range wanted);
  bool want_other(int32_t node);
  bool may_move(int32_t node) const {
    return !network.bounds[node].fixed() && !(node < network.decisions && locked_[node]);
  }
  bool may_take(int32_t node, Int value) const {
    return network.is_free(node) ? network.allows(node, value) : network.bounds[node].holds(value);
  }
  // Tries both, in a random order.
  template <class First, class Second>
  bool either(First first, Second second) {
    return random.below(2) ? first() || second() : second() || first();
  }
  // Makes `low + gap <= high` hold, or `a = b`, by moving one side.
  bool want_order(int32_t low, Int gap, int32_t high);
  bool want_equal(int32_t a, int32_t b);

  const Network& network;
  Random& random;
  // Whether only going all the way helps, as under a comparison. A violation also gains from less.
  bool all_the_way = false;
  Int work = 0;

 private:
  static constexpr char kForGood = 2;  // the cells of a list change only together

  bool choose(int32_t decision, Range wanted);

  Evaluator& evaluator_;
  std::vector<char> locked_;
  std::vector<Change> changes_;
  int depth_ = 0;
  Int work_limit_ = 0;
};

}  // namespace noodle
