// regular: the symbols that an automaton refuses, after each of which it starts again; and 1 more if it
// ends in a state that does not accept.
#include "evaluation/invariant.hpp"
#include "model/grounder.hpp"

namespace noodle {
namespace {

// States count from 0.
struct Automaton {
  Range symbols;
  std::vector<int32_t> following;  // -1 refuses
  std::vector<char> accepts;
  int32_t first = 0;

  int32_t next(int32_t state, Int symbol) const {
    return symbols.holds(symbol) ? following[state * symbols.size() + symbol - symbols.low] : -1;
  }
};

// The cheapest accepted word, by dynamic programming over the states that each position can reach.
class NearestWord {
 public:
  // `cost(position, symbol)` is infinite for a symbol that cannot stand there. Empty if there is no word.
  template <class Cost>
  const Values& find(const Automaton& automaton, int32_t length, Cost cost, Int& work) {
    steps_.assign(1, {automaton.first, -1, 0, 0});
    place_.assign(automaton.accepts.size(), -1);
    word_.clear();
    int32_t from = 0;
    for (int32_t position = 0; position < length; ++position) {
      const auto to = int32_t(steps_.size());
      for (Int symbol = automaton.symbols.low; symbol <= automaton.symbols.high; ++symbol)
        if (const float own = cost(position, symbol); own < HUGE_VALF)
          extend(automaton, from, to, symbol, own), work += (to - from) / 4;
      from = to;
    }
    int32_t best = -1;
    for (int32_t at = from; at < std::ssize(steps_); ++at)
      if (automaton.accepts[steps_[at].state] && (best < 0 || steps_[at].cost < steps_[best].cost)) best = at;
    for (; best > 0; best = steps_[best].before) word_.push_back(steps_[best].symbol);
    std::ranges::reverse(word_);
    return word_;
  }

 private:
  struct Step {
    int32_t state, before;
    float cost;
    Int symbol;
  };
  void extend(const Automaton& automaton, int32_t from, int32_t to, Int symbol, float cost) {
    for (int32_t at = from; at < to; ++at) {
      const Step step{automaton.next(steps_[at].state, symbol), at, steps_[at].cost + cost, symbol};
      if (step.state < 0) continue;
      if (int32_t& place = place_[step.state]; place < to)
        place = int32_t(steps_.size()), steps_.push_back(step);
      else if (step.cost < steps_[place].cost)
        steps_[place] = step;
    }
  }

  std::vector<Step> steps_;
  std::vector<int32_t> place_;
  Values word_;
};

struct Regular : Invariant {
  using Invariant::Invariant;

  static Int evaluate(const Network& network, const Node& node, const Int* values) {
    const auto& automaton = network.detail<Automaton>(node);
    Int refused = 0;
    int32_t state = automaton.first;
    for (const Operand& item : network.operands_of(node))
      if ((state = automaton.next(state, values[item.node])) < 0) ++refused, state = automaton.first;
    return refused + !automaton.accepts[state];
  }

  static Range bound(const Network& network, const Node& node, const Range* ranges) {
    const auto& automaton = network.detail<Automaton>(node);
    int32_t state = automaton.first;
    for (const Operand& item : network.operands_of(node)) {
      if (!ranges[item.node].fixed()) return {0, node.count + 1};
      if ((state = automaton.next(state, ranges[item.node].low)) < 0) return {1, node.count + 1};
    }
    return exactly(!automaton.accepts[state]);
  }

  // To the symbols that lie on the way from the first state to one that accepts.
  static void narrow(Propagator& p, const Node& node, Range) {
    const auto& automaton = p.network.detail<Automaton>(node);
    const auto items = p.network.operands_of(node);
    std::vector<std::vector<int32_t>> reached{{automaton.first}};
    std::vector<int32_t> seen(automaton.accepts.size(), -1);
    const auto each_step = [&](int32_t position, auto visit) {
      const Range symbols = overlap(p[items[position].node], automaton.symbols);
      p.work += std::ssize(reached[position]) * symbols.size() / 2;
      for (int32_t state : reached[position])
        for (Int symbol = symbols.low; symbol <= symbols.high; ++symbol)
          if (const int32_t next = automaton.next(state, symbol); next >= 0) visit(state, symbol, next);
    };
    for (int32_t position = 0; position < node.count; ++position) {
      std::vector<int32_t> ahead;
      each_step(position, [&](int32_t, Int, int32_t next) {
        if (std::exchange(seen[next], position) != position) ahead.push_back(next);
      });
      reached.push_back(std::move(ahead));
    }
    std::vector<char> live = automaton.accepts, before(live.size());
    for (int32_t position = node.count; position-- > 0 && !p.has_failed(); live.swap(before)) {
      Range left;
      for (int32_t state : reached[position]) before[state] = 0;
      each_step(position, [&](int32_t state, Int symbol, int32_t next) {
        if (live[next]) before[state] = 1, left = hull(left, exactly(symbol));
      });
      p.restrict(items[position].node, left);
    }
  }

  static bool enforce(Encoder& e, const Node& node, Range) {
    const auto& automaton = e.network.detail<Automaton>(node);
    Values finals, tails, labels, heads;
    for (int32_t state = 0; state < std::ssize(automaton.accepts); ++state) {
      if (automaton.accepts[state]) finals.push_back(state);
      for (Int symbol = automaton.symbols.low; symbol <= automaton.symbols.high; ++symbol)
        if (const int32_t next = automaton.next(state, symbol); next >= 0)
          tails.push_back(state), labels.push_back(symbol), heads.push_back(next);
    }
    if (finals.empty() || tails.empty()) return e.clause({}), true;
    e.post("automaton", "starting_state:" + std::to_string(automaton.first) + " " +
                            e.field("final_states", finals) + e.field("transition_tail", tails) +
                            e.field("transition_label", labels) + e.field("transition_head", heads) +
                            e.simple_fields("exprs", node));
    return true;
  }

  // Either to a nearest accepted word, or by a new symbol at or just before a refusal.
  bool aim(const Node& node, Int now, Range, Aimer& aimer) const override {
    const auto& automaton = network_.detail<Automaton>(node);
    const auto items = network_.operands_of(node);
    const Int size = std::ssize(automaton.following) * node.count;
    if (Int(aimer.random.below(size + 20'000)) >= 15'000) {
      Int refusal = Int(aimer.random.below(now));
      int32_t state = automaton.first, at = 0;
      for (; at < node.count - 1; ++at)
        if ((state = automaton.next(state, values_[items[at].node])) < 0 &&
            (state = automaton.first, refusal-- == 0))
          break;
      while (at > 0 && aimer.random.below(3) != 0) --at;
      aimer.work += node.count / 4;
      return aimer.want_other(items[at].node);
    }
    Int work = 0;
    const Values word = nearest_.find(
        automaton, node.count,
        [&](int32_t position, Int symbol) {
          const int32_t item = items[position].node;
          if (symbol == values_[item]) return 0.f;
          return aimer.may_move(item) && aimer.may_take(item, symbol) ? float(0.5 + aimer.random.unit())
                                                                      : HUGE_VALF;
        },
        work);
    aimer.all_the_way = true;
    for (size_t at = 0; at < word.size(); ++at) aimer.want(items[at].node, exactly(word[at]));
    aimer.work += work;
    return !word.empty();
  }

  mutable NearestWord nearest_;
};

const Op op = define_invariant<Regular>("regular", Op::Regular);

void post(Grounder& grounder, const Term& term) {
  const Table& table = grounder.table(term[1][0].text);
  const Range states = table.axes[0].range;
  const auto numbered = [&](Int state) {
    if (!states.holds(state))
      grounder.refuse("the state " + std::to_string(state) + " is no first index of " + table.name);
    return int32_t(state - states.low);
  };
  Automaton automaton{
      table.axes[1].range, {}, std::vector<char>(states.size()), numbered(grounder.number(term[2]))};
  for (Int state : grounder.numbers(term[3])) automaton.accepts[numbered(state)] = 1;
  const std::string key = table.name + " " + std::to_string(automaton.first) + " " +
                          std::string(automaton.accepts.begin(), automaton.accepts.end());
  const int32_t detail = grounder.shared_detail("regular " + key, [&] {
    for (Int state : table.written_out())
      automaton.following.push_back(states.holds(state) ? numbered(state) : -1);
    return automaton;
  });
  grounder.post(grounder.over({.op = op, .detail = detail}, grounder.list(term[0])));
}

const bool defined = define_constraint("regular", post);

}  // namespace
}  // namespace noodle
