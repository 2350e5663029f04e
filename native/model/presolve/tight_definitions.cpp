#include <array>
#include <map>

#include "model/operation.hpp"
#include "model/presolve/definitions.hpp"

namespace noodle {
namespace {

constexpr size_t kLongestPath = 8;
constexpr float kMostBounds = 20'000;

// Which way a node is pushed, as an index.
enum Way : int { Down, Up };
Way opposite(Way way) { return Way(1 - way); }

class Tightener {
 public:
  Tightener(Rewriter& rewriter, const Protection& protection)
      : rewriter_(rewriter),
        network_(rewriter.network),
        protection_(protection),
        size_(int32_t(network_.nodes.size())),
        work_left_(2'000'000 + 50 * Int(size_)),
        most_nodes_(network_.nodes.size() * 3 + 100'000) {
    for (auto& each : by_objective_) each.resize(size_);
    for (auto& each : paths_) each.resize(size_);
    by_objective_[network_.sense > 0 ? Down : Up][network_.objective] = 1;
    for (const Constraint& constraint : network_.constraints) paths_[Down][constraint.node] = 1;
    for (auto id = network_.order.rbegin(); id != network_.order.rend(); ++id)
      for (Way way : {Down, Up})
        if (paths_[way][*id] > 0 || by_objective_[way][*id])
          each_pushed_input(*id, way, [&](int32_t input, int32_t, Way own) {
            paths_[own][input] += paths_[way][*id];
            by_objective_[own][input] |= by_objective_[way][*id];
          });
  }

  // From the objective outwards: what a definition reads is pushed the same way in turn.
  void run() {
    std::vector<char> seen[2];
    std::vector<std::pair<int32_t, Way>> queue{{network_.objective, network_.sense > 0 ? Down : Up}};
    for (size_t at = 0; at < queue.size(); ++at) {
      const auto [id, way] = queue[at];
      const auto reach = [&](int32_t input, int32_t, Way own) {
        seen[own].resize(network_.nodes.size());
        if (!std::exchange(seen[own][input], 1)) queue.emplace_back(input, own);
      };
      if (!network_.is_free(id))
        each_pushed_input(id, way, reach);
      else if (const int32_t definition = define(id, way, false); definition >= 0)
        reach(definition, 0, way);
    }
    for (int32_t decision = 0; decision < network_.decisions; ++decision) {
      const Way way = paths_[Up][decision] <= paths_[Down][decision] ? Down : Up;
      if (define(decision, way, true) < 0) define(decision, opposite(way), true);
    }
  }

 private:
  // From a decision up to a constraint: each node, and the place at which it reads the one before.
  using Path = std::vector<std::pair<int32_t, int32_t>>;

  // A lookup scans its table for the slope, and every stop of a route may read the same table.
  Slope slope_at(const Node& node, int32_t place) {
    if (node.op != Op::Lookup) return operation(node).slope(network_, node, place);
    const Range a = network_.bounds[node.a], b = network_.bounds[node.b];
    const auto [known, is_new] =
        lookup_slopes_.try_emplace({node.detail, node.k, place, a.low, a.high, b.low, b.high});
    if (is_new) known->second = operation(node).slope(network_, node, place);
    return known->second;
  }

  template <class Visit>
  void each_pushed_input(int32_t id, Way way, Visit visit) {
    const Node node = network_.nodes[id];
    network_.each_placed_input(node, [&](int32_t input, int32_t place) {
      if (network_.bounds[input].fixed()) return;
      const Slope slope = slope_at(node, place);
      if (slope & Rises) visit(input, place, way);
      if (slope & Falls) visit(input, place, opposite(way));
    });
  }

  // With `alone`, or if it has two values, no bound may read another of its array directly, as either
  // could then give way.
  int32_t define(int32_t decision, Way way, bool alone) {
    const Way against = opposite(way);
    if (!rewriter_.is_open(decision) || protection_.is_under_kept[decision] ||
        by_objective_[against][decision] || paths_[against][decision] > kMostBounds || work_left_ < 0 ||
        network_.nodes.size() > most_nodes_)
      return -1;
    // What nothing minds is left to take any value.
    if (paths_[way][decision] == 0 && !by_objective_[way][decision]) return -1;
    std::vector<Path> paths;
    Path path;
    if (!find_paths(decision, against, path, paths) || float(paths.size()) != paths_[against][decision])
      return -1;
    if ((alone || network_.bounds[decision].size() == 2) &&
        !std::ranges::all_of(paths, [&](const Path& each) { return is_subject(decision, each); }))
      return -1;
    const Range domain = network_.bounds[decision];
    std::vector<int32_t> bounds{rewriter_.constant(way == Down ? domain.low : domain.high)}, settled;
    for (const Path& each : paths) {
      if (bounds.emplace_back(bound_by(decision, way, each, bounds[0])) < 0) return -1;
      if (domain.size() > 2 && comparison_in(each) + 1 == each.size()) settled.push_back(each.back().first);
    }
    const int32_t definition = rewriter_.extreme(way == Down ? Op::Greatest : Op::Least, bounds);
    rewriter_.propose(decision, definition, settled);
    return definition;
  }

  bool find_paths(int32_t id, Way way, Path& path, std::vector<Path>& found) {
    if (way == Down && network_.constraint_at[id] >= 0) found.push_back(path);
    if (path.size() == kLongestPath) return true;
    int32_t last = -1;
    for (const Edge& edge : network_.readers_of(id)) {
      if (std::exchange(last, edge.node) == edge.node || paths_[Down][edge.node] + paths_[Up][edge.node] == 0)
        continue;
      const Node node = network_.nodes[edge.node];
      if ((work_left_ -= 1 + node.count / 4) < 0) return false;
      for (int32_t place = 0; place < 3 + node.count; ++place) {
        if (network_.input(node, place) != id) continue;
        const Slope slope = slope_at(node, place);
        const Way above = slope == Rises ? way : opposite(way);
        if (slope == Either) return false;
        if (slope == Flat || paths_[above][edge.node] == 0) continue;
        path.emplace_back(edge.node, place);
        if (!find_paths(edge.node, above, path, found)) return false;
        path.pop_back();
      }
    }
    return true;
  }

  size_t comparison_in(const Path& path) const {
    return std::ranges::find_if(path,
                                [&](const auto& step) { return network_.nodes[step.first].op != Op::Sum; }) -
           path.begin();
  }

  bool is_subject(int32_t decision, const Path& path) const {
    const auto is_rival = [&](int32_t input) {
      const Node& node = network_.nodes[input];
      if (node.op == Op::Equal || node.op == Op::NotEqual)
        input = network_.bounds[node.a].size() == 2 && network_.bounds[node.b].fixed() ? node.a : input;
      return input != decision && network_.is_free(input) &&
             network_.bounds[input].size() >= network_.bounds[decision].size() &&
             array_of(input) == array_of(decision);
    };
    bool alone = true;
    for (const auto& step : path)
      network_.each_input(network_.nodes[step.first], [&](int32_t input) { alone &= !is_rival(input); });
    return alone;
  }

  const Array* array_of(int32_t decision) const {
    return &*std::ranges::find_if(network_.arrays,
                                  [&](const Array& a) { return decision < a.first + a.size; });
  }

  // Whether the constraint would be violated if the input at this step of the path had this value.
  int32_t violated_with(const Path& path, size_t step, int32_t input) {
    for (; step < path.size() && input >= 0; ++step) {
      const auto [id, place] = path[step];
      Node node = network_.nodes[id];
      std::vector<Operand> operands(network_.operands_of(node).begin(), network_.operands_of(node).end());
      work_left_ -= node.count;
      if (node.op > Op::Lookup) return -1;
      (place >= 3 ? operands[place - 3].node : place == 0 ? node.a : place == 1 ? node.b : node.c) = input;
      input = rewriter_.add(node, operands);
    }
    return rewriter_.binary(Op::NotEqual, input, rewriter_.constant(0));
  }

  int32_t choice(int32_t test, int32_t yes, int32_t no) {
    if (std::min(test, yes) < 0) return -1;
    return network_.bounds[test] == exactly(1) ? yes
                                               : rewriter_.add({.op = Op::If, .a = yes, .b = no, .c = test});
  }

  // Whether a violation above 0 at this step leaves the constraint violated or not, whatever its size.
  bool only_zero_matters(const Path& path, size_t step) const {
    return std::ranges::all_of(std::span(path).subspan(step), [&](const auto& each) {
      const Node& node = network_.nodes[each.first];
      const auto adds = [&](Operand part) { return part.weight > 0 && network_.bounds[part.node].low >= 0; };
      return (node.op == Op::If && each.second < 2) ||
             ((node.op == Op::Least || node.op == Op::Sum) && node.k >= 0 &&
              std::ranges::all_of(network_.operands_of(node), adds));
    });
  }

  // How far one constraint lets the decision go; `end` where it does not mind.
  int32_t bound_by(int32_t decision, Way way, const Path& path, int32_t end) {
    const Range domain = network_.bounds[decision];
    if (domain.size() == 2)
      return choice(violated_with(path, 0, end), rewriter_.constant(way == Down ? domain.high : domain.low),
                    end);
    const size_t step = comparison_in(path);
    if (step == path.size()) return -1;
    const Node test = network_.nodes[path[step].first];
    if (test.op != Op::AtMost && (test.op != Op::Excess || !only_zero_matters(path, step + 1))) return -1;
    std::optional<LinearForm> form = rewriter_.difference(test.a, test.b);
    if (!form) return -1;
    work_left_ -= std::ssize(form->terms);
    const auto own = std::ranges::find(form->terms, decision, &Operand::node);
    if (own == form->terms.end()) return -1;
    // The path wants weight × decision + rest to be at most 0, or else at least 1.
    Int weight = own->weight;
    form->terms.erase(own);
    form->constant += test.k;
    const bool must_hold = (weight < 0) == (way == Down);
    if (!must_hold && test.op == Op::Excess) return -1;
    if (!must_hold) --form->constant;
    if (weight > 0) {
      form->constant *= -1;
      for (Operand& term : form->terms) term.weight *= -1;
    }
    weight = std::abs(weight);
    if (way == Down) form->constant += weight - 1;
    int32_t limit = rewriter_.sum(*form);
    if (weight > 1) limit = rewriter_.binary(Op::Divide, limit, rewriter_.constant(weight));
    return choice(violated_with(path, step + 1, rewriter_.constant(test.op == Op::Excess || !must_hold)),
                  limit, end);
  }

  Rewriter& rewriter_;
  Network& network_;
  const Protection& protection_;
  const int32_t size_;
  Int work_left_;
  const size_t most_nodes_;
  std::vector<float> paths_[2];  // from constraints, by the way that they push each node
  std::vector<char> by_objective_[2];
  std::map<std::array<Int, 7>, Slope> lookup_slopes_;
};

}  // namespace

void propose_tight_definitions(Rewriter& rewriter, const Protection& protection) {
  Tightener(rewriter, protection).run();
}

}  // namespace noodle
