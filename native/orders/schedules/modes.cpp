#include "orders/schedules/modes.hpp"

#include "common/partition.hpp"
#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr size_t kLargestCone = 400, kMostVariables = 100, kMostModes = 128;
constexpr Int kMostSteps = 3'000'000;

class Grouper {
 public:
  Grouper(const Network& network, Modes& modes)
      : network_(network),
        modes_(modes),
        is_start_(network.decisions),
        is_choice_(network.decisions),
        anchors_(network.decisions, -1),
        joined_(network.decisions),
        seen_(network.nodes.size()),
        ranges_(network.bounds) {}

  void run() {
    find_starts();
    find_choices();
    for (int32_t v = 0; v < network_.decisions; ++v) modes_.is_time[v] = varies(v) && !is_choice_[v];
    join_by_tasks();
    join_by_constraints();
    list_groups();
  }

 private:
  bool varies(int32_t id) const { return network_.is_free(id) && !network_.bounds[id].fixed(); }

  // The nodes under a root, in no order; or none if they are many.
  std::vector<int32_t> cone(int32_t root) {
    std::vector<int32_t> found{root};
    seen_[root] = ++stamp_;
    for (size_t i = 0; i < found.size(); ++i) {
      if (found.size() + network_.nodes[found[i]].count > kLargestCone) return {};
      network_.each_input(network_.nodes[found[i]], [&](int32_t input) {
        if (std::exchange(seen_[input], stamp_) != stamp_) found.push_back(input);
      });
    }
    return found;
  }
  std::vector<int32_t> decisions_under(int32_t root) {
    std::vector<int32_t> found = cone(root);
    std::erase_if(found, [&](int32_t id) { return !varies(id); });
    return found;
  }

  template <class Visit>
  void each_task(Visit visit) {
    for (const Constraint& constraint : network_.constraints)
      if (const Node& node = network_.nodes[constraint.node]; is_resource(node))
        for (int32_t at = 0; at + 1 < node.count; at += 3) visit(network_.operands_of(node).subspan(at, 3));
  }

  // The widest decision under a task's start.
  int32_t start_of(std::span<const Operand> task) {
    const std::vector<int32_t> under = decisions_under(task[0].node);
    return under.empty() ? -1
                         : std::ranges::max(under, {}, [&](int32_t v) { return network_.bounds[v].size(); });
  }

  void find_starts() {
    each_task([&](auto task) {
      if (const int32_t start = start_of(task); start >= 0) is_start_[start] = 1;
    });
  }

  // A time is only ever added to and compared. Whatever indexes, or is tested for a value, is a choice.
  void find_choices() {
    constexpr Int kFewValues = 40;
    const auto note = [&](int32_t id) {
      if (varies(id) && !is_start_[id]) is_choice_[id] = 1;
    };
    for (int32_t v = 0; v < network_.decisions; ++v)
      if (network_.bounds[v].size() == 2 || network_.is_cell(v) || network_.is_of_list(v)) note(v);
    each_task([&](auto task) {
      for (const Operand& part : task.subspan(1)) std::ranges::for_each(decisions_under(part.node), note);
    });
    for (int32_t id : network_.order) {
      const Node& node = network_.nodes[id];
      const bool compares = node.op == Op::Equal || node.op == Op::NotEqual || node.op == Op::Gap;
      const auto is_start = [&](int32_t side) { return side < network_.decisions && is_start_[side]; };
      if (compares && !is_start(node.a) && !is_start(node.b) &&
          std::min(network_.bounds[node.a].size(), network_.bounds[node.b].size()) <= kFewValues)
        note(node.a), note(node.b);
      if (node.op == Op::Lookup || node.op == Op::Element || node.op == Op::Position)
        for (int32_t index : {node.a, node.b}) std::ranges::for_each(decisions_under(index), note);
      if (node.op == Op::Tuples || node.op == Op::TupleColumn) network_.each_input(node, note);
    }
  }

  void join(int32_t a, int32_t b) {
    const int32_t anchor = std::max(anchors_[joined_.find(a)], anchors_[joined_.find(b)]);
    joined_.join(a, b);
    anchors_[joined_.find(a)] = anchor;
  }

  void join_by_tasks() {
    std::vector<int32_t> first_choice(network_.decisions, -1);
    each_task([&](auto task) {
      const int32_t start = start_of(task);
      int32_t own = -1, &first = start >= 0 ? first_choice[start] : own;
      for (const Operand& part : task)
        for (int32_t v : decisions_under(part.node)) {
          if (!is_choice_[v]) continue;
          if (first < 0) anchors_[joined_.find(first = v)] = std::max(0, start);
          join(first, v);
        }
    });
  }

  // A constraint joins the choices of two tasks only if it picks one of some alternatives.
  void join_by_constraints() {
    for (int32_t c = 0; c < std::ssize(network_.constraints); ++c) {
      const int32_t root = network_.constraints[c].node;
      const std::vector<int32_t> under = decisions_under(root);
      if (under.empty() || !std::ranges::all_of(under, [&](int32_t v) { return is_choice_[v]; })) continue;
      among_choices_.emplace_back(c, under);
      std::vector<int32_t> anchors;
      for (int32_t v : under)
        if (const int32_t anchor = anchors_[joined_.find(v)];
            anchor >= 0 && !std::ranges::count(anchors, anchor))
          anchors.push_back(anchor);
      const Node& node = network_.nodes[root];
      const auto is_flag = [&](int32_t v) { return network_.bounds[v].size() == 2; };
      const auto is_one = [&](int32_t side) {
        return side >= 0 && network_.bounds[side].fixed() && network_.bounds[side].magnitude() <= 1;
      };
      const bool picks_one = std::ranges::all_of(under, is_flag) &&
                             (node.op == Op::Gap || node.op == Op::Excess) &&
                             (is_one(node.a) || is_one(node.b));
      const bool is_small = under.size() <= 3 || std::ranges::all_of(under, [&](int32_t v) {
                              return network_.bounds[v].size() == 2;
                            });
      if ((anchors.size() <= 1 && is_small) || (picks_one && (node.op == Op::Gap || reads_dependent(root))))
        for (int32_t v : under) join(under[0], v);
    }
  }
  // Presolve turns "exactly one" into a dependent for the last, and "at most one" for the others.
  bool reads_dependent(int32_t root) {
    return std::ranges::any_of(cone(root),
                               [&](int32_t id) { return id < network_.decisions && !network_.is_free(id); });
  }

  void list_groups() {
    std::map<int32_t, std::vector<int32_t>> members, constraints;
    for (int32_t v = 0; v < network_.decisions; ++v)
      if (is_choice_[v]) members[joined_.find(v)].push_back(v);
    for (const auto& [c, under] : among_choices_)
      if (std::ranges::all_of(under, [&](int32_t v) { return joined_.find(v) == joined_.find(under[0]); }))
        constraints[joined_.find(under[0])].push_back(c);
    for (auto& [root, variables] : members) {
      std::ranges::stable_sort(variables, {}, [&](int32_t v) { return network_.domain_size(v); });
      Group group{variables};
      const bool is_listed = variables.size() <= kMostVariables && !network_.is_cell(root) &&
                             !network_.is_of_list(root) && list_modes(group, constraints[root]);
      for (int32_t v : variables)
        modes_.scopes[v] = is_listed ? Scope{int32_t(modes_.groups.size())} : Scope{.is_wide = true};
      if (!is_listed) continue;
      for (int32_t c : constraints[root]) modes_.is_settled[c] = 1;
      group.costs.resize(group.modes.size());
      modes_.groups.push_back(std::move(group));
    }
  }

  bool list_modes(Group& group, const std::vector<int32_t>& constraints) {
    std::vector<int32_t> nodes;
    for (int32_t c : constraints)
      std::ranges::copy(cone(network_.constraints[c].node), std::back_inserter(nodes));
    std::erase_if(nodes, [&](int32_t id) { return network_.is_free(id) || network_.bounds[id].fixed(); });
    std::ranges::sort(nodes, {}, [&](int32_t id) { return std::pair(network_.nodes[id].level, id); });
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    Int steps = 0;
    Values mode;
    const std::function<bool()> extend = [&] {
      for (int32_t id : nodes) ranges_[id] = bound(network_, network_.nodes[id], ranges_.data());
      if (std::ranges::any_of(constraints,
                              [&](int32_t c) { return ranges_[network_.constraints[c].node].low > 0; }))
        return true;
      if (mode.size() == group.variables.size())
        return group.modes.push_back(mode), group.modes.size() <= kMostModes;
      const int32_t v = group.variables[mode.size()];
      bool goes_on = true;
      for (Int i = 0; i < network_.domain_size(v) && goes_on; ++i) {
        ranges_[v] = exactly(mode.emplace_back(network_.nth_value(v, i)));
        goes_on = (steps += 1 + std::ssize(nodes)) < kMostSteps && extend();
        mode.pop_back();
      }
      return ranges_[v] = network_.bounds[v], goes_on;
    };
    return extend() && !group.modes.empty();
  }

  const Network& network_;
  Modes& modes_;
  std::vector<char> is_start_, is_choice_;
  std::vector<int32_t> anchors_;  // for a set of choices: the start of a task that reads them, or -1
  Partition joined_;
  std::vector<std::pair<int32_t, std::vector<int32_t>>> among_choices_;
  Values seen_;
  Int stamp_ = 0;
  std::vector<Range> ranges_;
};

}  // namespace

Scope Scope::operator|(Scope other) const {
  Scope both{a, b, has_time || other.has_time, is_wide || other.is_wide};
  for (int32_t group : {other.a, other.b}) {
    if (group == 0 || group == both.a || group == both.b) continue;
    both.is_wide |= both.b != 0;
    (both.a == 0 ? both.a : both.b) = group;
  }
  return both;
}

Modes::Modes(const Network& network)
    : groups{{{}, {{}}, {0}}},
      is_time(network.nodes.size()),
      scopes(network.nodes.size()),
      is_settled(network.constraints.size()) {
  Grouper(network, *this).run();
  for (int32_t v = 0; v < network.decisions; ++v) scopes[v].has_time = is_time[v];
  for (int32_t id : network.order)
    if (!network.bounds[id].fixed())
      network.each_input(network.nodes[id], [&](int32_t input) { scopes[id] = scopes[id] | scopes[input]; });
}

}  // namespace noodle
