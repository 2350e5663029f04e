// The three heuristics of Ågren, Flener and Pearson (2009). Their moves come from the constraints, and
// not from operators. An objective counts as one more constraint.
#include <map>
#include <utility>

#include "search/neighbourhood.hpp"

namespace noodle {
namespace {

constexpr ElementaryMove::Kind kSetMoves[] = {ElementaryMove::Add, ElementaryMove::Drop, ElementaryMove::Flip,
                                              ElementaryMove::Transfer, ElementaryMove::Swap};
constexpr ElementaryMove::Kind kIntegerMoves[] = {ElementaryMove::Assign, ElementaryMove::Exchange};
constexpr Int kClimbOdds = 10;

// Simple takes a violated constraint's decreasing moves, and may break the kept types on the way. The
// others preserve those: from a variable of greatest conflict, or from every variable.
enum class Heuristic : uint8_t { Simple, Preserving, PreservingFull };

class ConstraintDirected : public Neighbourhood {
 public:
  ConstraintDirected(SearchState& search, const Member& member, Heuristic heuristic)
      : Neighbourhood(search),
        network_(search.network),
        heuristic_(heuristic),
        account_(search.ledger.open({member.component, ""})),
        machine_(search.machine),
        director_(machine_.director()),
        evaluator_(state_.evaluate()),
        rules_(evaluator_.invariant<SetRules>(Op::OnSets)),
        random_(search.random),
        places_(network_.sets.size()),
        conflicts_(network_.decisions),
        turned_down_(network_.decisions) {
    for (int type = 0; type < int(network_.types.size()); ++type) assign_role(type);
    for (bool sets : {false, true})
      for (int32_t variable : director_.variables(sets)) variables_.push_back(variable);
  }

  void enter() override {
    search_.mode = {Mode::Objective::Constrained, heuristic_ == Heuristic::Simple, {}};
    search_.work_on(account_);
    machine_.allow(kUnlimited);
    barren = variables_.empty();
    stuck_ = 0;
  }

  // Random and listed moves are those that preserve what is kept.
  bool sample() override {
    state_.undo();
    list_preserving(variables_[random_.below(variables_.size())], false);
    if (!moves_.empty()) director_.make(moves_[random_.below(moves_.size())]);
    return !moves_.empty();
  }
  void open(int32_t focus) override {
    unlisted_ = focus == kAll ? variables_ : std::vector<int32_t>(focus >= 0, focus);
    moves_.clear();
  }
  bool next() override {
    for (state_.undo(); moves_.empty() && !unlisted_.empty(); unlisted_.pop_back())
      list_preserving(unlisted_.back(), false);
    if (moves_.empty()) return false;
    director_.make(moves_.back());
    moves_.pop_back();
    return true;
  }
  bool steerable() const override { return true; }

  bool choose(const TabuList& tabu) override {
    state_.undo();
    tabu_ = &tabu;
    penalty_ = search_.rank(search_.current()).first;
    has_goal_ = search_.best_score().violation() == 0;
    least_ = kLargest;
    weighed_ = 0;
    if (heuristic_ == Heuristic::Simple)
      direct_by_constraint();
    else if (heuristic_ == Heuristic::PreservingFull)
      direct_by_every_variable();
    else if (!direct_by_variable())
      return false;
    stuck_ = weighed_ > 0 ? 0 : stuck_ + 1;
    barren = stuck_ > 100 + 20 * Int(variables_.size());
    if ((blocked_ = least_ == kLargest)) return false;
    director_.make(chosen_);
    return search_.judge(search_.evaluate()) != SearchState::kRefused;
  }

 private:
  void assign_role(int type) {
    const Role role = search_.task.roles[type];
    if (role == Role::Ignored) return;
    const Family& family = director_.of_type(type);
    if (role == Role::Kept && heuristic_ != Heuristic::Simple) return kept_.push_back(&family);
    by_trial_ |= family.basis != Family::Rules;
    for (const Constraint& constraint : network_.constraints_of(type))
      if (const Node& node = network_.nodes[constraint.node]; node.op == Op::OnSets) {
        const SetRule& rule = network_.set_rules[node.detail];
        may_lack_ |= rule.kind == SetRule::Partition || rule.kind == SetRule::Cardinality ||
                     rule.kind == SetRule::Formula;
        for (int32_t index = 0; index < int32_t(rule.sets.size()); ++index)
          places_[network_.set_at[rule.sets[index]]].push_back({rule.constraint, node.detail, index});
      }
  }

  void direct_by_every_variable() {
    for (size_t i = 0; i < variables_.size() && !search_.finished(); ++i) {
      list_preserving(variables_[i], false);
      std::erase_if(moves_, [](const ElementaryMove& m) {
        return m.kind != ElementaryMove::Transfer && m.has_to() && m.to < m.from;
      });
      weigh();
    }
  }

  // One variable's best move is often uphill while another's is not, so most such are turned down.
  bool direct_by_variable() {
    // Where the most conflicting variables cannot move, others must clear the way.
    const int32_t variable = blocked_ ? variables_[random_.below(variables_.size())] : most_conflicting();
    const bool may_climb = random_.below(kClimbOdds) == 0;
    blocked_ = false;
    machine_.steps += 6;
    if (!may_climb && turned_down_[variable] == state_.version()) return false;
    list_preserving(variable, may_lack_ || by_trial_ || has_goal_);
    weigh();
    if (may_climb || least_ <= penalty_ || least_ == kLargest) return true;
    turned_down_[variable] = state_.version();
    return false;
  }

  int32_t most_conflicting() {
    if (std::exchange(ranked_at_, state_.version()) != state_.version()) rank_conflicts();
    return in_conflict_[random_.below(in_conflict_.size())];
  }

  void rank_conflicts() {
    state_.evaluate();
    for (int32_t variable : variables_) conflicts_[variable] = 0;
    for (int32_t constraint : evaluator_.violated())
      if (const Node& node = network_.nodes[network_.constraints[constraint].node]; node.op == Op::OnSets)
        rules_.tracker(node.detail).add_conflicts(conflicts_.data());
    if (by_trial_) {
      // A variable that a constraint reads only through derived ones has no conflict of its own.
      evaluator_.conflict_variables(in_conflict_);
      for (int32_t variable : in_conflict_)
        conflicts_[variable] = std::max<Int>(1, evaluator_.conflict(variable));
    }
    Int most = 0;
    in_conflict_.clear();
    for (int32_t variable : variables_) {
      if (conflicts_[variable] > most) most = conflicts_[variable], in_conflict_.clear();
      if (conflicts_[variable] == most) in_conflict_.push_back(variable);
    }
    machine_.steps += Int(variables_.size());
  }

  // With `inwards`, transfers to the variable are listed as well as those from it.
  void list(const Family& family, int32_t variable, Range wanted, std::span<const int32_t> partners,
            bool inwards) {
    const bool is_set = network_.is_cell(variable);
    moves_.clear();
    for (ElementaryMove::Kind kind :
         is_set ? std::span<const ElementaryMove::Kind>(kSetMoves) : kIntegerMoves)
      director_.list(family, {kind, variable}, wanted, partners, moves_);
    if (is_set && inwards)
      for (int32_t giver : partners)
        director_.list(family, {ElementaryMove::Transfer, giver, variable}, wanted, {}, moves_);
  }

  // The kept type that leaves fewest moves lists them, and the others test them.
  void list_preserving(int32_t variable, bool inwards) {
    const bool is_set = network_.is_cell(variable);
    const auto strictness = [&](const Family* family) {
      if (family->basis == Family::Trial) return 0;
      if (!is_set) return family->basis == Family::Counts ? 1 : -1;
      for (const RulePlace& place : network_.set_of(variable).places)
        if (family->holds(place.constraint)) return rules_.tracker(place.rule).by_element ? 2 : 1;
      return -1;
    };
    const Family nothing, *leader = kept_.empty() ? &nothing : std::ranges::max(kept_, {}, strictness);
    list(*leader, variable, kPreserving, director_.variables(is_set), inwards);
    for (const Family* family : kept_)
      if (family != leader) director_.sift(*family, kPreserving, moves_);
  }

  // The decision variables that a node reads, even through derived ones.
  const std::vector<int32_t>& variables_under(int32_t root) {
    const auto [entry, fresh] = scopes_.try_emplace(root);
    if (!fresh) return entry->second;
    reached_.resize(network_.nodes.size(), -1);
    for (std::vector<int32_t> stack{root}; !stack.empty();) {
      const int32_t id = network_.owner(stack.back());
      stack.pop_back();
      if (std::exchange(reached_[id], root) == root) continue;
      if (id < network_.decisions) entry->second.push_back(id);
      network_.each_input(network_.nodes[id], [&](int32_t input) { stack.push_back(input); });
    }
    return entry->second;
  }

  // A violated constraint's decreasing moves; failing those its preserving ones, and then the rest.
  void direct_by_constraint() {
    state_.evaluate();
    const auto& violated = evaluator_.violated();
    const Family family = violated.empty()
                              ? Family{0, 0, network_.objective, Family::Trial}
                              : director_.of_constraint(violated[random_.below(violated.size())]);
    const Node& node = network_.nodes[family.total];
    const std::vector<int32_t>& scope = variables_under(family.total);
    in_conflict_.clear();
    if (node.op == Op::OnSets) {
      Tracker& tracker = rules_.tracker(node.detail);
      for (int32_t index = 0; index < int32_t(tracker.rule.sets.size()); ++index)
        if (tracker.conflict(index) > 0) in_conflict_.push_back(tracker.rule.sets[index]);
    }
    if (in_conflict_.empty()) in_conflict_ = scope;
    // The objective is no penalty, so all its moves are weighed at once.
    for (Range wanted : {kDecreasing, kPreserving, kIncreasing}) {
      for (size_t i = 0; i < in_conflict_.size() && !search_.finished(); ++i) {
        list(violated.empty() ? Family{} : family, in_conflict_[i], wanted, scope,
             node.op != Op::OnSets || may_lack_);
        weigh();
      }
      if (least_ < kLargest) return;
    }
  }

  bool is_tabu(const ElementaryMove& move) const {
    using enum ElementaryMove::Kind;
    const Int* values = state_.values();
    const auto lately_left = [&](int32_t set, Int element) {
      return tabu_->forbids(int32_t(set + element), 1);
    };
    if (move.kind == Assign) return tabu_->forbids(move.from, network_.bounds[move.from].low + move.in);
    if (move.kind == Exchange)
      return tabu_->forbids(move.from, values[move.to]) || tabu_->forbids(move.to, values[move.from]);
    if (move.kind == Drop) return tabu_->forbids(move.from + move.out, 0);
    if (move.kind == Swap) return lately_left(move.from, move.in) && lately_left(move.to, move.out);
    return move.kind == Transfer ? lately_left(move.to, move.out) : lately_left(move.from, move.in);
  }

  Int penalty_after(const ElementaryMove& move) {
    if (!by_trial_ && !has_goal_) {
      if (!move.on_sets()) return penalty_;
      const auto there =
          move.has_to() ? std::span(places_[network_.set_at[move.to]]) : std::span<RulePlace>();
      machine_.steps += 12;
      return penalty_ + Director::change_at(rules_, places_[network_.set_at[move.from]], there, move);
    }
    director_.make(move);
    const Int after = search_.rank(search_.evaluate()).first;
    state_.undo();
    return after;
  }

  void weigh() {
    state_.evaluate();
    for (const ElementaryMove& move : moves_) {
      search_.count_moves(1, 0);
      if (++weighed_ % 1024 == 0 && search_.finished()) return;
      const Int after = penalty_after(move);
      if (after > least_ || (after >= tabu_->lowest.first && is_tabu(move))) continue;
      ties_ = after < least_ ? 1 : ties_ + 1;
      least_ = after;
      if (ties_ == 1 || random_.below(ties_) == 0) chosen_ = move;
    }
  }

  const Network& network_;
  const Heuristic heuristic_;
  const int account_;
  Machine& machine_;
  Director& director_;
  Evaluator& evaluator_;
  const SetRules& rules_;
  Random& random_;

  std::vector<const Family*> kept_;
  std::vector<std::vector<RulePlace>> places_;  // of each set, in the rules that are penalised
  bool by_trial_ = false;                       // not all that is penalised has a tracker
  bool may_lack_ = false;                       // a set may be in conflict for want of an element
  std::vector<int32_t> variables_, in_conflict_, reached_, unlisted_;
  std::map<int32_t, std::vector<int32_t>> scopes_;
  Values conflicts_;
  std::vector<uint64_t> turned_down_;  // the version at which each variable's best move was last uphill
  uint64_t ranked_at_ = 0;
  bool blocked_ = false;  // the last choice found no move
  Int stuck_ = 0;

  // The choice in hand.
  const TabuList* tabu_ = nullptr;
  bool has_goal_ = false;
  std::vector<ElementaryMove> moves_;
  ElementaryMove chosen_{};
  Int penalty_ = 0, least_ = kLargest, ties_ = 0, weighed_ = 0;
};

template <Heuristic heuristic>
struct Directed final : ConstraintDirected {
  Directed(SearchState& search, const Member& member) : ConstraintDirected(search, member, heuristic) {}
};

const bool defined[] = {define_neighbourhood<Directed<Heuristic::Simple>>("cds"),
                        define_neighbourhood<Directed<Heuristic::Preserving>>("cds-preserving"),
                        define_neighbourhood<Directed<Heuristic::PreservingFull>>("cds-preserving-full")};

}  // namespace
}  // namespace noodle
