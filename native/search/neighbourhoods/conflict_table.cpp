// Prices every new value of every conflict variable from a table of how many of its neighbours hold that
// value (Hertz and de Werra, 1987). The table covers each constraint that two variables differ. The
// evaluator sees a move only if some other constraint reads its variable.
#include "search/neighbourhoods/operators.hpp"

namespace noodle {
namespace {

// Its operators serve where the table does not: for random moves, under an objective, and where
// the other constraints are the greater part of the model.
class ConflictTable final : public Operators {
 public:
  ConflictTable(SearchState& search, const Member& member)
      : Operators(search, member),
        network_(search.network),
        account_(search.ledger.open({member.component, ""})) {}

  void enter() override {
    Operators::enter();
    if (neighbours_.empty()) find_pairs();
    values_ = {};
    for (int32_t v = 0; v < network_.decisions; ++v)
      if (network_.is_free(v)) values_ = hull(values_, domain(v));
    in_use_ =
        mostly_pairs_ && !search_.optimising() && Wide(values_.size()) * network_.decisions <= kMostCells;
    if (in_use_) search_.work_on(account_), count_clashes();
  }

  bool choose(const TabuList& tabu) override {
    if (!in_use_) return Operators::choose(tabu);
    state_.undo();
    const Int others = search_.current().violation() - violation_;
    if (others > 0) state_.evaluate().conflict_variables(blamed_);
    const std::vector<int32_t>& variables = others > 0 ? blamed_ : clashing_;
    in_conflict = Int(variables.size());
    best_ = {};
    Int moves = 0;
    for (int32_t v : variables)
      moves += entangled_[v] ? scan<true>(v, 0, tabu) : scan<false>(v, others, tabu);
    search_.count_moves(moves, 0);
    search_.charge(10 + moves * 5 / 4);
    if (moves == 0) return Operators::choose(tabu);
    if (best_.variable < 0) return false;
    search_.work_on(account_);
    state_.undo();
    state_.write(best_.variable, best_.value);
    const bool priced = !entangled_[best_.variable] && best_.violation > 0;
    return search_.judge(priced ? search_.confirm(score_of(best_.violation)) : search_.evaluate()) !=
           SearchState::kRefused;
  }

 private:
  static constexpr Int kMostCells = 50'000'000;

  struct Candidate {
    Int violation = kUnlimited, ties = 0, value = 0;
    int32_t variable = -1;
  };

  Range domain(int32_t v) const { return overlap(network_.bounds[v], {-kLargest, search_.ceiling_of(v)}); }
  int32_t& clashes(int32_t v, Int value) { return clashes_[v * values_.size() + value - values_.low]; }

  void find_pairs() {
    neighbours_.resize(network_.decisions);
    std::vector<int32_t> others;
    Int pairs = 0;
    for (const Constraint& constraint : network_.constraints) {
      const Role role = search_.task.roles[constraint.type];
      const Node& node = network_.nodes[constraint.node];
      if (role == Role::Ignored) continue;
      has_kept_ |= role == Role::Kept;
      if (node.op == Op::Equal && node.a != node.b && network_.is_free(node.a) && network_.is_free(node.b) &&
          !network_.is_cell(node.a) && !network_.is_cell(node.b) &&
          (role != Role::Kept || search_.mode.relaxed)) {
        neighbours_[node.a].push_back(node.b);
        neighbours_[node.b].push_back(node.a);
        ++pairs;
      } else {
        others.push_back(constraint.node);
      }
    }
    mostly_pairs_ = pairs > Int(others.size()) && network_.sets.empty();
    entangled_.assign(network_.nodes.size(), 0);
    while (mostly_pairs_ && !others.empty()) {
      const int32_t id = others.back();
      others.pop_back();
      if (!std::exchange(entangled_[id], 1))
        network_.each_input(network_.nodes[id], [&](int32_t input) { others.push_back(input); });
    }
  }

  void count_clashes() {
    held_.assign(state_.values(), state_.values() + network_.decisions);
    clashes_.assign(network_.decisions * values_.size(), 0);
    slot_.assign(network_.decisions, -1);
    clashing_.clear();
    violation_ = 0;
    for (int32_t v = 0; v < network_.decisions; ++v)
      for (int32_t other : neighbours_[v]) ++clashes(other, held_[v]), search_.charge(2);
    for (int32_t v = 0; v < network_.decisions; ++v)
      if (network_.is_free(v)) violation_ += clashes(v, held_[v]), relist(v);
    violation_ /= 2;
  }

  void relist(int32_t v) {
    if ((clashes(v, held_[v]) > 0) == (slot_[v] >= 0)) return;
    if (slot_[v] < 0) {
      slot_[v] = int32_t(clashing_.size());
      clashing_.push_back(v);
      return;
    }
    slot_[clashing_[slot_[v]] = clashing_.back()] = slot_[v];
    clashing_.pop_back();
    slot_[v] = -1;
  }

  // Weighs each other value of a variable, and gives their number. `others` is the least that the other
  // constraints can be violated by afterwards.
  template <bool entangled>
  Int scan(int32_t v, Int others, const TabuList& tabu) {
    const Range range = domain(v);
    const Int now = held_[v], rest = others + violation_ - clashes(v, now);
    const int32_t* row = &clashes(v, range.low);
    const Members* members = network_.members(v);
    Candidate best = best_;
    for (Int value = range.low; value <= range.high; ++value) {
      Int after = rest + row[value - range.low];
      if (after > best.violation || value == now) continue;
      if (members && !members->holds(value)) continue;
      if constexpr (entangled) {
        state_.undo();
        state_.write(v, value);
        if (search_.judge(search_.evaluate()) == SearchState::kRefused) continue;
        if ((after = search_.pending().violation()) > best.violation) continue;
      }
      if (after >= tabu.lowest.first && tabu.forbids(v, value)) continue;
      best.ties = after < best.violation ? 1 : best.ties + 1;
      best.violation = after;
      if (best.ties == 1 || search_.random.below(best.ties) == 0) best.variable = v, best.value = value;
    }
    best_ = best;
    return range.size() - 1;
  }

  // The table does not say whether a pair is of a kept type, so where it may be, all count as that.
  Score score_of(Int violation) const {
    const Int kept = search_.mode.relaxed && has_kept_ ? violation : search_.current().kept;
    return {kept, violation - kept, search_.has_objective() ? Score::kUnknown : 0};
  }

  void accepting(double fall) override {
    Operators::accepting(fall);
    if (!in_use_) return;
    for (const auto& [v, before, after] : state_.changes()) {
      if (!network_.is_free(v)) continue;
      violation_ += clashes(v, after) - clashes(v, before);
      held_[v] = after;
      const Int width = values_.size();
      int32_t *const left = &clashes(0, before), *const entered = &clashes(0, after);
      for (int32_t other : neighbours_[v]) {
        --left[other * width];
        ++entered[other * width];
        if (held_[other] == before || held_[other] == after) relist(other);
      }
      relist(v);
      search_.charge(Int(neighbours_[v].size()) * 5 / 2);
    }
  }

  const Network& network_;
  const int account_;
  std::vector<std::vector<int32_t>> neighbours_;
  std::vector<char> entangled_;  // whether another constraint reads it
  bool mostly_pairs_ = false, has_kept_ = false, in_use_ = false;

  Range values_;
  Values held_;
  std::vector<int32_t> clashes_, clashing_, slot_, blamed_;
  Int violation_ = 0;  // of the pairs
  Candidate best_;
};

const bool defined = define_neighbourhood<ConflictTable>("conflict-table");

}  // namespace
}  // namespace noodle
