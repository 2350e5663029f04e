#include "model/presolve/implied.hpp"

#include "model/operation.hpp"
#include "model/propagator.hpp"

namespace noodle {
namespace {

constexpr int32_t kNone = -1, kSeveral = -2;
constexpr Int kWorkPerNode = 100, kLeastWork = 1'000'000, kMostPerConstraint = 200'000;

// For each node, the one decision that it depends on.
std::vector<int32_t> sole_decisions(const Network& network) {
  std::vector<int32_t> sole(network.nodes.size(), kNone);
  for (int32_t v = 0; v < network.decisions; ++v) sole[v] = network.is_cell(v) ? kSeveral : v;
  for (int32_t id : network.order)
    network.each_input(network.nodes[id], [&](int32_t input) {
      if (sole[input] != kNone)
        sole[id] = sole[id] == kNone || sole[id] == sole[input] ? sole[input] : kSeveral;
    });
  return sole;
}

// Finds the values of a decision that satisfy a constraint on it alone, by halving its domain.
class Sieve {
 public:
  explicit Sieve(const Network& network)
      : network_(network), ranges_(network.bounds), seen_(network.nodes.size(), -1) {}

  std::optional<Members> members(int32_t constraint, int32_t decision, const std::vector<Range>& runs) {
    find_cone(constraint);
    const Int limit = work + kMostPerConstraint;
    Members found;
    std::vector<Range> open(runs.rbegin(), runs.rend());
    while (!open.empty() && work < limit) {
      const Range part = ranges_[decision] = open.back();
      open.pop_back();
      for (int32_t id : cone_)
        ranges_[id] = bound(network_, network_.nodes[id], ranges_.data()),
        work += 1 + network_.nodes[id].count;
      const Range violation = ranges_[constraint];
      if (violation.low > 0) continue;
      if (violation.high == 0) {
        found.add(part);
      } else if (part.fixed()) {
        return {};
      } else {
        const Int middle = part.low + (part.high - part.low) / 2;
        open.insert(open.end(), {{middle + 1, part.high}, {part.low, middle}});
      }
    }
    return open.empty() ? std::optional(found) : std::nullopt;
  }

  Int work = 0;

 private:
  void find_cone(int32_t root) {
    cone_.assign(1, root);
    for (size_t i = 0; i < cone_.size(); ++i)
      network_.each_input(network_.nodes[cone_[i]], [&](int32_t input) {
        if (!network_.is_free(input) && std::exchange(seen_[input], root) != root) cone_.push_back(input);
      });
    std::ranges::sort(cone_, {}, [&](int32_t id) { return network_.nodes[id].level; });
    work += std::ssize(cone_);
  }

  const Network& network_;
  std::vector<Range> ranges_;
  std::vector<int32_t> cone_, seen_;
};

}  // namespace

Implied::Implied(const Network& network)
    : ranges(network.bounds), holes(network.decisions), absorbed(network.constraints.size(), -1) {
  const Int work_limit = kLeastWork + kWorkPerNode * std::ssize(network.order);
  const std::vector<int32_t> sole = sole_decisions(network);
  Sieve sieve(network);
  std::vector<int32_t> roots;
  for (const Constraint& constraint : network.constraints) {
    const int32_t root = roots.emplace_back(constraint.node), decision = sole[root];
    if (decision < 0 || sieve.work > work_limit) continue;
    const auto members = sieve.members(
        root, decision, holes[decision] ? holes[decision]->runs() : std::vector{ranges[decision]});
    if (!members) continue;
    if (members->size() == 0) refuted = true;
    if (refuted) return;
    ranges[decision] = members->hull();
    holes[decision] = members->runs().size() > 1 ? std::make_shared<Members>(*members) : nullptr;
    absorbed[roots.size() - 1] = decision;
  }
  Propagator propagator(network, roots, holes);
  for (int32_t v = 0; v < network.decisions; ++v) propagator.restrict(v, ranges[v]);
  if ((refuted = !propagator.run(work_limit))) return;
  ranges = propagator.ranges();
  // This reaches the objective too.
  for (int32_t id : network.order) {
    ranges[id] = overlap(ranges[id], bound(network, network.nodes[id], ranges.data()));
    if ((refuted = ranges[id].size() == 0)) return;
  }
  for (int32_t v = 0; v < network.decisions; ++v) {
    if (!holes[v] || holes[v]->hull() == ranges[v]) continue;
    Members left;
    for (Range run : holes[v]->runs())
      if (overlap(run, ranges[v]).size() > 0) left.add(overlap(run, ranges[v]));
    holes[v] = left.runs().size() > 1 ? std::make_shared<Members>(left) : nullptr;
  }
}

}  // namespace noodle
