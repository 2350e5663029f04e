// Constraint-directed neighbourhoods (Ågren, Flener and Pearson, 2009): the moves that change the
// penalty of some constraints by a wanted amount, in a machine's pending configuration.
#pragma once

#include "evaluation/invariants/counting.hpp"
#include "evaluation/invariants/set_rules.hpp"
#include "evaluation/state.hpp"
#include "operators/elementary_move.hpp"

namespace noodle {

class Machine;

// A run of constraints whose penalties count as one: a type, a single constraint, or none.
struct Family {
  enum Basis : uint8_t {
    Rules,   // each is a constraint on sets
    Counts,  // each is all_different or cardinality, over distinct integer decision variables
    Trial,   // a move must be made to be judged
  };
  int32_t first = 0, count = 0;
  int32_t total = -1;  // the node that holds the penalty
  Basis basis = Rules;
  bool overlaps = false;  // some variable is in two of its constraints

  bool holds(int32_t constraint) const { return uint32_t(constraint - first) < uint32_t(count); }
};

class Director {
 public:
  explicit Director(Machine& machine);

  const Family& of_type(int type);
  Family of_constraint(int32_t constraint);
  // The set variables, or else the integer ones.
  const std::vector<int32_t>& variables(bool sets) const { return sets ? sets_ : integers_; }

  // Whether a complete move can be made, and would change something.
  bool possible(const ElementaryMove& move) const;
  void make(const ElementaryMove& move);
  // The change in the family's penalty under a possible move.
  Int change(const Family& family, const ElementaryMove& move);
  // Keeps the moves whose change is wanted.
  void sift(const Family& family, Range wanted, std::vector<ElementaryMove>& moves);
  // Appends the possible moves that complete `pattern`, whose `from` is given, in no set order. A free
  // `to` is one of `partners`, which must include every set that shares a constraint with `from`.
  void list(const Family& family, const ElementaryMove& pattern, Range wanted,
            std::span<const int32_t> partners, std::vector<ElementaryMove>& found);

  // The change in the rules at these places of `from` and `to`, which ascend by rule.
  static Int change_at(const SetRules& rules, std::span<const RulePlace> here,
                       std::span<const RulePlace> there, const ElementaryMove& move) {
    const auto in = int32_t(move.in);
    Int total = 0;
    auto other = there.begin();
    const auto partner_alone = [&] {
      return rules.tracker(other->rule).change(other->index, in, move.out, kNone);
    };
    for (const RulePlace& place : here) {
      for (; other != there.end() && other->rule < place.rule; ++other) total += partner_alone();
      const int32_t partner = other != there.end() && other->rule == place.rule ? other++->index : kNone;
      total += rules.tracker(place.rule).change(place.index, move.out, in, partner);
    }
    for (; other != there.end(); ++other) total += partner_alone();
    return total;
  }

 private:
  // A set as a family sees it; one that is in none of its rules has no tracker.
  struct Seat {
    int32_t set;
    Tracker* tracker = nullptr;
    int32_t index = kNone;
    Range reach(Side side) const { return tracker ? tracker->reach(index, side) : Range{0, 0}; }
  };
  // The listing in hand.
  struct Request {
    const Family* family;
    ElementaryMove pattern;
    Range wanted;
    std::vector<ElementaryMove>* found;
  };

  std::span<const RulePlace> places(const Family& family, int32_t set) const;
  Seat seat(int32_t set) const;
  void elements(const Seat& seat, bool members, Int only, int32_t lacking, std::vector<Toggle>& found) const;
  Range reach_with(const Seat& own, Range own_reach, const Seat& other, const ElementaryMove& move) const;
  void list_alone(const Seat& own);
  void list_with(const Seat& own, Range own_reach, int32_t partner);
  void list_products(ElementaryMove move, bool all_wanted);
  void list_sums(ElementaryMove move);
  void offer(const ElementaryMove& move, bool surely_wanted = false);

  const Counting& counting(const Node& node) const { return evaluator_.invariant<Counting>(node.op); }
  Int counted_change(const Family& family, const ElementaryMove& move);
  std::span<const Mention> mentions(const Family& family, int32_t variable);
  void list_assignments();
  void list_exchanges(std::span<const int32_t> partners);

  Machine& machine_;
  State& state_;
  const Network& network_;
  Evaluator& evaluator_;
  const SetRules& rules_;
  std::vector<int32_t> sets_, integers_;
  std::vector<std::optional<Family>> types_;
  std::vector<const Arcs*> arcs_;
  Request request_{};
  std::vector<Toggle> outs_, ins_;

  // The values of one counting constraint, by the change that one more of each would make.
  std::vector<std::pair<Int, Int>> arrivals_;
  std::pair<uint64_t, int32_t> arrivals_of_{0, -1};
};

}  // namespace noodle
