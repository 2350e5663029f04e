#include "orders/schedules/disjunctions.hpp"

#include <set>

#include "common/partition.hpp"

namespace noodle {
namespace {

// Pairs are often left out where a precedence parts them anyway.
constexpr double kLeastDensity = 0.7;

class Gatherer {
 public:
  explicit Gatherer(ScheduleModel& model) : model_(model) {}

  std::vector<int32_t> run(const std::vector<Disjunction>& all) {
    find_groups(all);
    std::vector<int32_t> left;
    for (const Disjunction& each : all)
      if (!add(each)) left.push_back(each.constraint);
    Partition joined(options_.size());
    for (int32_t option = 0; option < std::ssize(options_); ++option)
      for (const auto& [other, lag] : lags_[option]) joined.join(option, other);
    std::map<int32_t, std::vector<int32_t>> components;
    for (int32_t option = 0; option < std::ssize(options_); ++option)
      components[joined.find(option)].push_back(option);
    for (const auto& [root, members] : components) {
      double pairs = 0;
      for (int32_t option : members) pairs += double(lags_[option].size());
      pairs >= kLeastDensity* double(members.size() * (members.size() - 1)) ? add_resource(members)
                                                                            : cover(members);
    }
    return left;
  }

 private:
  struct Option {
    int32_t start, group, mode;
    auto operator<=>(const Option&) const = default;
  };

  // A start's own group is the one that most of its disjunctions read.
  void find_groups(const std::vector<Disjunction>& all) {
    std::map<int32_t, std::map<int32_t, Int>> counts;
    for (const Disjunction& each : all)
      for (int32_t start : {each.first, each.second})
        for (int32_t group : {-1, each.scope.a, each.scope.b}) counts[start][group] += group != 0;
    for (auto& [start, groups] : counts) {
      const auto [group, count] = *std::max_element(std::next(groups.begin()), groups.end(),
                                                    [](auto a, auto b) { return a.second < b.second; });
      groups_[start] = 2 * count > groups[-1] ? group : 0;
    }
  }

  int32_t number(Option option) {
    const auto [slot, fresh] = numbers_.try_emplace(option, int32_t(options_.size()));
    if (fresh) options_.push_back(option), lags_.emplace_back();
    return slot->second;
  }

  // A pair that reads no mode of a task holds in each.
  std::vector<int32_t> options_of(int32_t start, const Disjunction& each) {
    const int32_t group = groups_[start], width = model_.modes.groups[each.scope.b].size();
    if (group != 0 && group == each.scope.a) return {number({start, group, each.choice / width})};
    if (group != 0 && group == each.scope.b) return {number({start, group, each.choice % width})};
    std::vector<int32_t> found;
    for (int32_t mode = 0; mode < model_.modes.groups[group].size(); ++mode)
      found.push_back(number({start, group, mode}));
    return found;
  }

  bool add(const Disjunction& each) {
    for (int32_t group : {each.scope.a, each.scope.b})
      if (group != 0 && group != groups_[each.first] && group != groups_[each.second]) return false;
    if (std::min(each.forth, each.back) < 0) return false;
    const std::vector<int32_t> firsts = options_of(each.first, each), seconds = options_of(each.second, each);
    for (int32_t first : firsts)
      for (int32_t second : seconds) {
        lags_[first][second] = std::max(lags_[first][second], each.forth);
        lags_[second][first] = std::max(lags_[second][first], each.back);
      }
    return true;
  }

  // By cliques, each grown greedily from a pair that none holds yet.
  void cover(const std::vector<int32_t>& members) {
    std::set<std::pair<int32_t, int32_t>> covered;
    for (int32_t option : members)
      for (const auto& [other, lag] : lags_[option]) {
        if (covered.contains({option, other})) continue;
        std::vector<int32_t> clique{option, other};
        for (const auto& [third, unused] : lags_[option])
          if (std::ranges::all_of(clique, [&](int32_t member) { return lags_[member].contains(third); }))
            clique.push_back(third);
        for (int32_t a : clique)
          for (int32_t b : clique) covered.emplace(a, b);
        add_resource(clique);
      }
  }

  // A task's least lag is its duration, and the rest of each is a set-up time.
  void add_resource(const std::vector<int32_t>& members) {
    const auto count = int32_t(members.size());
    SetupTimes setups{{}, count, Values(count * count)};
    for (int32_t kind = 0; kind < count; ++kind) {
      const auto& own = lags_[members[kind]];
      Int duration = kLargest;
      for (int32_t other : members)
        if (own.contains(other)) duration = std::min(duration, own.at(other));
      for (int32_t next = 0; next < count; ++next)
        if (own.contains(members[next])) setups.times[kind * count + next] = own.at(members[next]) - duration;
      const auto [start, group, mode] = options_[members[kind]];
      model_.uses.push_back({group, mode, int32_t(model_.resources.size()), start, 0, duration, 1, kind});
    }
    model_.resources.push_back({1, std::ranges::max(setups.times) > 0 ? setups : SetupTimes{}});
  }

  ScheduleModel& model_;
  std::map<int32_t, int32_t> groups_;
  std::map<Option, int32_t> numbers_;
  std::vector<Option> options_;
  std::vector<std::map<int32_t, Int>> lags_;
};

}  // namespace

std::vector<int32_t> gather_disjunctions(const std::vector<Disjunction>& all, ScheduleModel& model) {
  return Gatherer(model).run(all);
}

}  // namespace noodle
