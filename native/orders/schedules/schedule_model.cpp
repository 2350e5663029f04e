// Reads precedences, resources and the objective off a model. What fits none of those stays in the residual.
#include <set>

#include "orders/schedules/disjunctions.hpp"

namespace noodle {
namespace {

constexpr int32_t kMostChoices = 4096;

// A difference that must be at most 0 in one choice of modes. A sink has a number past the nodes.
struct Link {
  Difference difference;
  Scope scope;
  int32_t choice, constraint;
  bool is_equation;
};

class ScheduleFinder {
 public:
  ScheduleFinder(const Instance& instance, ScheduleModel& model)
      : instance_(instance),
        model_(model),
        network_(model.network),
        modes_(model.modes),
        reducer_(instance, modes_.is_time),
        is_absorbed_(modes_.is_settled),
        next_number_(int32_t(network_.nodes.size())) {}

  bool run() {
    for (int32_t c = 0; c < std::ssize(network_.constraints); ++c) {
      const int32_t id = network_.constraints[c].node;
      if (is_resource(network_.nodes[id]))
        read_resource(c);
      else if (modes_.scopes[id].has_time && is_narrow(modes_.scopes[id]))
        read_relation(c);
    }
    for (int32_t c : gather_disjunctions(disjunctions_, model_)) is_absorbed_[c] = 0;
    if (model_.uses.empty()) return false;
    read_objective();
    find_followers();
    for (Use& use : model_.uses) use.moment = moment(use.moment), starts_.insert(use.moment);
    add_precedences();
    if (!sort_moments()) return false;
    add_deadlines();
    choose_elements();
    build_residual();
    return true;
  }

 private:
  bool is_narrow(Scope scope) const { return !scope.is_wide && modes_.choices(scope) <= kMostChoices; }
  void name_by(int32_t c) {
    if (const int type = network_.constraints[c].type; !std::ranges::count(model_.types, type))
      model_.types.push_back(type);
  }
  int32_t add_moment(Moment own) {
    numbers_[next_number_] = int32_t(model_.moments.size());
    model_.moments.push_back(own);
    return next_number_++;
  }
  int32_t moment(int32_t node) {
    if (node < 0) return 0;
    const auto [slot, fresh] = numbers_.try_emplace(node, int32_t(model_.moments.size()));
    if (fresh) model_.moments.push_back({node, network_.bounds[node]});
    return slot->second;
  }

  void read_resource(int32_t c) {
    const Node& node = network_.nodes[network_.constraints[c].node];
    const auto items = network_.operands_of(node);
    if (!network_.bounds[items.back().node].fixed()) return;
    const auto resource = int32_t(model_.resources.size());
    const Int limit = network_.bounds[items.back().node].low;
    model_.resources.push_back(
        {limit, node.op == Op::Setups ? network_.detail<SetupTimes>(node) : SetupTimes{}, true});
    name_by(c);
    is_absorbed_[c] = 1;
    for (size_t at = 0; at + 1 < items.size(); at += 3) {
      const Scope scope = modes_.scopes[items[at].node] | modes_.scopes[items[at + 1].node] |
                          modes_.scopes[items[at + 2].node];
      if (scope.is_wide || scope.b != 0) {
        is_absorbed_[c] = 0;
        continue;
      }
      int32_t fixed = -1;
      modes_.each(scope, reducer_, [&](int32_t mode) {
        const Form duration = reducer_.form(items[at + 1].node), demand = reducer_.form(items[at + 2].node),
                   start = reducer_.form(items[at].node);
        if ((duration.is_constant() && duration.value <= 0 && node.op != Op::Setups) ||
            (demand.is_constant() && demand.value <= 0))
          return;
        if (start.is_constant() && fixed < 0) fixed = add_moment({-1, exactly(start.value)});
        const Difference begin = start.count == 1 ? reducer_.terms(start)[0] : Difference{fixed};
        if (!duration.is_constant() || !demand.is_constant() || begin.plus < 0 || begin.minus >= 0 ||
            demand.value > limit)
          return void(is_absorbed_[c] = 0);
        const int32_t kind = node.op == Op::Setups ? model_.resources.back().setups.kinds[at / 3] : 0;
        model_.uses.push_back({scope.a, mode, resource, begin.plus, begin.offset,
                               begin.offset + std::max<Int>(0, duration.value), demand.value, kind});
      });
    }
  }

  void read_relation(int32_t c) {
    const int32_t id = network_.constraints[c].node;
    const Scope scope = modes_.scopes[id];
    is_absorbed_[c] = 1;
    modes_.each(scope, reducer_, [&](int32_t choice) {
      relation_.clear();
      if (reducer_.require(id, exactly(0), relation_) != Reducer::Holds) return void(is_absorbed_[c] = 0);
      for (Difference each : relation_.all) links_.push_back({each, scope, choice, c, relation_.is_equation});
      if (relation_.defined >= 0) is_absorbed_[c] = 0;
      const auto& any = relation_.any;
      if (any.empty()) return;
      if (any.size() != 2 || any[0].plus != any[1].minus || any[0].minus != any[1].plus ||
          std::min(any[0].plus, any[0].minus) < 0)
        return void(is_absorbed_[c] = 0);
      disjunctions_.push_back({any[0].plus, any[0].minus, any[0].offset, any[1].offset, scope, choice, c});
      name_by(c);
    });
  }

  // False unless the node is the greatest of some times, each plus a lag.
  bool lead_to_sink(int32_t id, int32_t sink, Int offset, std::vector<Link>& found) {
    const Node& node = network_.nodes[id];
    const auto items = network_.operands_of(node);
    const Scope scope = modes_.scopes[id];
    const bool is_capped = node.op == Op::Least && node.count == 2 &&
                           network_.bounds[items[1].node].fixed() &&
                           (id < network_.decisions || size_t(id) >= instance_.original.network.nodes.size());
    if (is_capped || (node.op == Op::Sum && node.count == 1 && items[0].weight == 1))
      return lead_to_sink(items[0].node, sink, offset + node.k, found);
    if (node.op == Op::Greatest)
      return std::ranges::all_of(items,
                                 [&](Operand item) { return lead_to_sink(item.node, sink, offset, found); });
    bool fits = is_narrow(scope);
    if (fits)
      modes_.each(scope, reducer_, [&](int32_t choice) {
        const Form form = reducer_.form(id);
        fits &= form.is_constant() || form.kind == Form::Greatest;
        if (form.is_constant()) found.push_back({{-1, sink, form.value + offset}, scope, choice, -1, false});
        for (const Difference& term : reducer_.terms(form))
          fits &= term.minus < 0,
              found.push_back({{term.plus, sink, term.offset + offset}, scope, choice, -1, false});
      });
    return fits;
  }

  void read_objective() {
    const Summands all =
        summands_of(instance_, {{network_.objective, network_.sense}}, [](int32_t) { return false; });
    model_.constant = all.constant;
    for (const auto& [id, weight] : all.terms) {
      const Scope scope = modes_.scopes[id];
      std::vector<Link> found;
      if (!scope.has_time && !scope.is_wide && scope.b == 0) {
        modes_.each(scope, reducer_, [&](int32_t mode) {
          modes_.groups[scope.a].costs[mode] += weight * reducer_.form(id).value;
        });
      } else if (weight > 0 && scope.has_time && lead_to_sink(id, next_number_, 0, found)) {
        model_.sinks.push_back(numbers_[add_moment({-1, at_least(network_.bounds[id].low), weight})]);
        links_.insert(links_.end(), found.begin(), found.end());
      } else {
        rest_.terms.push_back({id, weight});
      }
    }
  }

  // A start that only equations under its own group's modes tie to others.
  void find_followers() {
    std::map<int32_t, int32_t> groups, ties;
    std::set<int32_t> leaders;
    for (const Use& use : model_.uses)
      if (use.group == 0 || groups.try_emplace(use.moment, use.group).first->second != use.group)
        leaders.insert(use.moment);
    for (const Link& link : links_)
      for (int32_t node : {link.difference.plus, link.difference.minus}) {
        const bool is_pair = std::min(link.difference.plus, link.difference.minus) >= 0;
        const bool is_own = groups.contains(node) && link.scope.b == 0 &&
                            (link.scope.a == groups[node] || (link.scope.a == 0 && !is_pair));
        if (!is_own || (is_pair && !link.is_equation)) leaders.insert(node);
        ties[node] += is_pair;
      }
    std::map<int32_t, Follower> found;  // whose leaders are still nodes
    for (const auto& [difference, scope, mode, constraint, is_equation] : links_) {
      const auto [leader, node, offset] = difference;
      if (leader < 0 || node < 0 || leaders.contains(node)) continue;
      if (!leaders.contains(leader) && std::pair(ties[leader], leader) < std::pair(ties[node], node))
        continue;
      const std::vector<std::pair<int32_t, Int>> unled(modes_.groups[scope.a].size(),
                                                       {-1, network_.bounds[node].low});
      found.try_emplace(node, Follower{node, scope.a, unled}).first->second.leaders[mode] = {leader, offset};
    }
    for (Use& use : model_.uses) {
      if (!found.contains(use.moment)) continue;
      auto& [leader, offset] = found[use.moment].leaders[use.mode];
      if (leader < 0) leader = add_moment({-1, exactly(std::exchange(offset, 0))});
      use.moment = leader, use.begin += offset, use.end += offset;
    }
    std::erase_if(links_, [&](const Link& link) {
      const auto [plus, minus, offset] = link.difference;
      if (!found.contains(plus) && !found.contains(minus)) return false;
      if (std::min(plus, minus) >= 0) return true;
      // Its own bounds hold where it follows nothing, and are otherwise left to the residual.
      auto& own = found[std::max(plus, minus)].leaders[link.choice];
      if (link.scope.a == 0 || own.first >= 0)
        is_absorbed_[link.constraint] = 0;
      else if (minus >= 0)
        own.second = std::max(own.second, offset);
      return true;
    });
    for (auto& [node, follower] : found) {
      for (auto& [leader, offset] : follower.leaders) leader = moment(leader);
      model_.followers.push_back(follower);
    }
  }

  void add_precedences() {
    std::map<std::array<int32_t, 4>, size_t> places;
    std::vector<Precedence> all;
    for (const Link& link : links_) {
      const int32_t from = moment(link.difference.plus), to = moment(link.difference.minus);
      // A limit on how much later a start may be would close a cycle. It is checked on the earliest times.
      if (from != 0 && to != 0 && starts_.contains(to) && link.difference.offset < 0 &&
          !is_forward(from, to, link)) {
        is_absorbed_[link.constraint] = 0;
        continue;
      }
      const auto [slot, fresh] = places.try_emplace({from, to, link.scope.a, link.scope.b}, all.size());
      if (fresh)
        all.push_back({from, to, link.scope.a, link.scope.b, Values(modes_.choices(link.scope), kNoLag)});
      Int& lag = all[slot->second].lags[link.choice];
      lag = std::max(lag, link.difference.offset);
    }
    for (Precedence& each : all) {
      if (each.from == 0 && each.group_a == 0)
        model_.moments[each.to].range.low = std::max(model_.moments[each.to].range.low, each.lags[0]);
      else if (each.to == 0 && each.group_a == 0)
        model_.moments[each.from].range.high = std::min(model_.moments[each.from].range.high, -each.lags[0]);
      else
        (each.to == 0 ? model_.deadlines : model_.precedences).push_back(std::move(each));
    }
  }

  // Whether it parts the tasks though its lag is negative, as it may if a moment is a task's end.
  bool is_forward(int32_t from, int32_t to, const Link& link) {
    if (reach_.empty())
      for (const Use& use : model_.uses) reach_[use.moment] = hull(reach_[use.moment], {use.begin, use.end});
    return reach_.contains(from) && link.difference.offset + reach_[to].low >= reach_[from].high;
  }

  bool sort_moments() {
    std::vector<std::vector<int32_t>> successors(model_.moments.size());
    std::vector<int32_t> waiting(successors.size());
    for (const Precedence& each : model_.precedences)
      successors[each.from].push_back(each.to), ++waiting[each.to];
    for (int32_t m = 0; m < std::ssize(waiting); ++m)
      if (waiting[m] == 0) model_.order.push_back(m);
    for (size_t i = 0; i < model_.order.size(); ++i)
      for (int32_t next : successors[model_.order[i]])
        if (--waiting[next] == 0) model_.order.push_back(next);
    return model_.order.size() == waiting.size();
  }

  // Only those that no later moment's implies.
  void add_deadlines() {
    std::vector<char> is_implied(model_.moments.size());
    for (const Precedence& each : model_.precedences)
      is_implied[each.from] |= model_.moments[each.to].range.high - std::ranges::min(each.lags) <=
                               model_.moments[each.from].range.high;
    for (int32_t m = 1; m < std::ssize(is_implied); ++m)
      if (!is_implied[m] && model_.moments[m].range.high < kLargest)
        model_.deadlines.push_back({m, 0, 0, 0, {-model_.moments[m].range.high}});
  }

  bool is_unary() const {
    std::map<int32_t, Int> begins;
    std::vector<Int> least(model_.resources.size(), kLargest), second = least;
    for (const Use& use : model_.uses) {
      if (begins.try_emplace(use.moment, use.begin).first->second != use.begin) return false;
      second[use.resource] = std::min(second[use.resource], std::max(least[use.resource], use.demand));
      least[use.resource] = std::min(least[use.resource], use.demand);
    }
    for (size_t r = 0; r < least.size(); ++r)
      if (least[r] + second[r] <= model_.resources[r].limit) return false;
    return true;
  }

  void choose_elements() {
    std::map<int32_t, std::vector<Use>> by_group;
    for (const Use& use : model_.uses) by_group[use.group].push_back(use);
    std::map<int32_t, int32_t> idle_modes;  // of the groups that one element can stand for
    size_t frozen = 0;
    for (const auto& [group, uses] : by_group) {
      std::vector<int32_t> counts(modes_.groups[group].size());
      for (const Use& use : uses) counts[use.mode] += use.moment == uses[0].moment ? 1 : 2;
      const auto idle = std::ranges::find(counts, 0);
      if (group != 0 && std::ranges::max(counts) == 1)
        idle_modes[group] = idle == counts.end() ? -1 : int32_t(idle - counts.begin());
      else
        frozen += counts.size() > 1;
    }
    const bool has_setups =
        std::ranges::any_of(model_.resources, [](const Resource& each) { return each.setups.count > 0; });
    model_.is_serial = !is_unary() || (4 * frozen > starts_.size() && !has_setups);
    std::map<std::array<int32_t, 3>, size_t> places;
    for (const Use& use : model_.uses) {
      const bool is_movable = !model_.is_serial && idle_modes.contains(use.group);
      const std::array key{use.moment, model_.is_serial ? 0 : use.group,
                           model_.is_serial || is_movable ? -1 : use.resource};
      const auto [slot, fresh] = places.try_emplace(key, model_.members.size());
      if (fresh)
        model_.members.push_back({use.moment, {}, is_movable, is_movable ? idle_modes[use.group] : -1});
      model_.members[slot->second].uses.push_back(use);
      model_.has_choices |= use.group != 0 && (is_movable || model_.is_serial);
      model_.leaves_out |= model_.members[slot->second].idle_mode >= 0;
    }
    for (size_t c = 0; c < is_absorbed_.size() && model_.is_serial && has_setups; ++c)
      is_absorbed_[c] &= !is_resource(network_.nodes[network_.constraints[c].node]) &&
                         !modes_.scopes[network_.constraints[c].node].has_time;
    model_.decided =
        int32_t(model_.followers.size() +
                std::ranges::count_if(model_.moments, [](const Moment& each) { return each.node >= 0; }));
    for (int32_t g = 0; const Group& group : modes_.groups) {
      if (group.size() == 1 || idle_modes.contains(g) || (model_.is_serial && by_group.contains(g)))
        model_.decided += int32_t(group.variables.size());
      ++g;
    }
    model_.kind = model_.is_serial ? OrderModel::Serial : OrderModel::Graph;
    model_.lists = model_.is_serial ? 1 : int32_t(model_.resources.size());
    model_.is_element.assign(model_.members.size(), 1);
    model_.has_estimates = !model_.is_serial && model_.sinks.size() == 1 && rest_.terms.empty();
  }

  void build_residual() {
    const ResidualModel& residual =
        model_.residual.emplace(network_, is_absorbed_, rest_, std::vector<int32_t>{});
    for (int32_t m = 0; m < std::ssize(model_.moments); ++m)
      if (model_.moments[m].node >= 0 && residual.reads(model_.moments[m].node))
        model_.read_moments.push_back(m);
    for (int32_t g = 0; g < std::ssize(modes_.groups); ++g)
      if (std::ranges::any_of(modes_.groups[g].variables, [&](int32_t v) { return residual.reads(v); }))
        model_.read_groups.push_back(g);
    for (int32_t f = 0; f < std::ssize(model_.followers); ++f)
      if (residual.reads(model_.followers[f].node)) model_.read_followers.push_back(f);
  }

  const Instance& instance_;
  ScheduleModel& model_;
  const Network& network_;
  Modes& modes_;
  Reducer reducer_;
  Relation relation_;
  std::vector<char> is_absorbed_;
  std::vector<Link> links_;
  std::vector<Disjunction> disjunctions_;
  Summands rest_;
  std::map<int32_t, int32_t> numbers_;  // of the moments, by node
  int32_t next_number_;
  std::set<int32_t> starts_;
  std::map<int32_t, Range> reach_;  // of each start's uses
};

// Most models can be told at a glance to have no schedule.
bool may_have_one(const Network& network) {
  Int comparisons = 0;
  for (int32_t id : network.order) {
    if (is_resource(network.nodes[id])) return true;
    comparisons += network.nodes[id].op == Op::AtMost || network.nodes[id].op == Op::Excess;
  }
  return comparisons >= 2;
}

}  // namespace

std::unique_ptr<OrderModel> find_schedule(const Instance& instance) {
  if (!may_have_one(instance.network)) return nullptr;
  auto model = std::make_unique<ScheduleModel>(instance);
  return ScheduleFinder(instance, *model).run() ? std::move(model) : nullptr;
}

}  // namespace noodle
