#include "search/start/backtracker.hpp"

#include <numeric>
#include <utility>

#include "model/arcs.hpp"
#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr Int kMostLookAheadValues = 20'000'000, kMostLinks = 50'000'000;

}  // namespace

Backtracker::Backtracker(const Network& network, const std::vector<int>& types, Style style, uint64_t seed)
    : network_(network),
      types_(types),
      style_(style),
      random_(seed),
      ranges_(network.bounds),
      must_be_zero_(network.nodes.size()),
      queued_(network.nodes.size()),
      readers_(network.nodes.size()),
      assigned_(network.decisions) {
  Wide values = 0;
  for (int32_t v = 0; v < network.decisions; ++v) values += ranges_[v].size();
  style_.look_ahead &= values <= kMostLookAheadValues;
  if (!style_.look_ahead) return;
  for (int32_t v = 0; v < network.decisions; ++v) {
    live_.emplace_back(ranges_[v].size(), 1);
    live_count_.push_back(ranges_[v].size());
  }
}

// Links only the nodes that the chosen types read, and finds the decisions under each constraint.
bool Backtracker::link(const std::vector<int>& types, Int most_links) {
  std::vector<std::vector<int32_t>> inputs(network_.nodes.size());
  std::vector<int32_t> roots, seen(network_.nodes.size(), -1);
  for (int type : types)
    for (const Constraint& constraint : network_.constraints_of(type)) roots.push_back(constraint.node);
  for (int32_t root : roots) must_be_zero_[root] = 1, seen[root] = 0;
  // An element links to every variable that it may read, so count before making any.
  Wide links = 0;
  std::vector<int32_t> read_nodes;
  for (std::vector<int32_t> stack = roots; !stack.empty();) {
    const int32_t id = stack.back();
    stack.pop_back();
    const Node& node = network_.nodes[read_nodes.emplace_back(id)];
    network_.each_input(node, [&](int32_t input) {
      if (std::exchange(seen[input], 0) < 0) stack.push_back(input);
    });
    if (node.op == Op::Element) links += offset_count(network_, node);
  }
  if (links > most_links) return false;
  for (int32_t id : read_nodes) {
    const auto read = [&](Int input) { readers_[input].push_back(id), inputs[id].push_back(int32_t(input)); };
    const Node& node = network_.nodes[id];
    if (node.op != Op::Hull) network_.each_input(node, read);
    if (node.op == Op::Element) each_offset(network_, node, [&](Int offset) { read(node.k + offset); });
  }
  if (!style_.look_ahead) return true;
  constraints_on_.resize(network_.decisions);
  for (int32_t root : roots) {
    const auto number = int32_t(scopes_.size());
    auto& scope = scopes_.emplace_back();
    for (std::vector<int32_t> stack{root}; !stack.empty();) {
      const int32_t id = stack.back();
      stack.pop_back();
      if (id < network_.decisions) scope.push_back(id), constraints_on_[id].push_back(number);
      for (int32_t input : inputs[id])
        if (std::exchange(seen[input], number + 1) != number + 1) stack.push_back(input);
      links += 1 + Int(inputs[id].size());
    }
    if (links > most_links) return false;
  }
  return true;
}

bool Backtracker::assign(int32_t variable, Int value) {
  bool possible = true;
  const auto narrow = [&](int32_t id, Range range) {
    narrowed_.emplace_back(id, std::exchange(ranges_[id], range));
    for (int32_t reader : readers_[id])
      if (!std::exchange(queued_[reader], 1)) queue_.emplace(-network_.nodes[reader].level, reader);
  };
  for (narrow(variable, {value, value}); !queue_.empty(); queue_.pop()) {
    const int32_t id = queue_.top().second;
    queued_[id] = 0;
    if (!possible) continue;
    const Node& node = network_.nodes[id];
    const Range range = bound(network_, node, ranges_.data());
    work_ += 4 + node.count;
    possible = !must_be_zero_[id] || range.low <= 0;
    if (possible && range != ranges_[id]) narrow(id, range);  // readers lie higher, so the top stays on top
  }
  return possible;
}

// Probes the open variables that share a constraint with the one assigned at `since` on the trail.
// One round of probes may outlast the whole budget; it then gives up, and so does the search.
bool Backtracker::look_ahead(size_t since, Budget& budget) {
  std::vector<int32_t> near;
  for (int32_t constraint : constraints_on_[narrowed_[since].first])
    std::ranges::copy_if(scopes_[constraint], std::back_inserter(near),
                         [&](int32_t v) { return !assigned_[v]; });
  std::ranges::sort(near);
  near.erase(std::unique(near.begin(), near.end()), near.end());
  for (int32_t v : near) {
    for (Int i = 0; i < Int(live_[v].size()); ++i) {
      if (!live_[v][i]) continue;
      if (budget.spent(work_, 0, 1)) return false;
      const size_t mark = narrowed_.size();
      const bool possible = assign(v, network_.bounds[v].low + i);
      undo(mark, struck_.size());
      if (!possible) live_[v][i] = 0, --live_count_[v], struck_.emplace_back(v, i);
    }
    if (live_count_[v] == 0) return false;
  }
  return true;
}

void Backtracker::undo(size_t narrowed, size_t struck) {
  for (; narrowed_.size() > narrowed; narrowed_.pop_back())
    ranges_[narrowed_.back().first] = narrowed_.back().second;
  for (; struck_.size() > struck; struck_.pop_back())
    live_[struck_.back().first][struck_.back().second] = 1, ++live_count_[struck_.back().first];
}

Backtracker::Frame Backtracker::branch(size_t depth) {
  auto variable = int32_t(depth);
  if (style_.look_ahead) {
    variable = -1;
    for (int32_t v = 0; v < network_.decisions; ++v)
      if (!assigned_[v] && (variable < 0 || live_count_[v] < live_count_[variable])) variable = v;
    work_ += network_.decisions / 8;
  }
  assigned_[variable] = 1;
  const Int size = network_.bounds[variable].size();
  Frame frame{variable, 0, 0, 1, narrowed_.size(), struck_.size()};
  if (style_.ascending) return frame;
  frame.offset = Int(random_.below(size));
  do frame.step = 1 + Int(random_.below(size));
  while (std::gcd(frame.step, size) != 1);
  return frame;
}

Backtracker::Result Backtracker::run(size_t wanted, Int most_failures, Budget::Limits limits) {
  if (!link(types_, std::min(kMostLinks, limits.effort))) return {};
  Result result{{}, true};
  for (size_t id = 0; id < ranges_.size(); ++id)
    if (must_be_zero_[id] && ranges_[id].low > 0) return result;
  if (network_.decisions == 0) return {{Values{}}, true};
  Budget budget(std::move(limits));
  for (std::vector<Frame> stack{branch(0)}; !stack.empty();) {
    if (result.found.size() >= wanted || most_failures < 0 || budget.spent(++work_, 0, 1)) {
      result.complete = false;
      break;
    }
    Frame& frame = stack.back();
    undo(frame.narrowed, frame.struck);
    const Range domain = network_.bounds[frame.variable];
    if (frame.tried == domain.size()) {
      assigned_[frame.variable] = 0;
      stack.pop_back();
      --most_failures;
      continue;
    }
    const auto i = Int((frame.offset + Wide(frame.tried++) * frame.step) % domain.size());
    if (style_.look_ahead && !live_[frame.variable][i]) continue;
    if (!assign(frame.variable, domain.low + i) || (style_.look_ahead && !look_ahead(frame.narrowed, budget)))
      continue;
    if (stack.size() < size_t(network_.decisions))
      stack.push_back(branch(stack.size()));
    else if (Values values; satisfied(values))
      result.found.push_back(std::move(values));
  }
  result.effort = work_;
  return result;
}

// Intervals can be loose even when every decision is fixed, so the last word is an evaluation.
bool Backtracker::satisfied(Values& values) {
  values.resize(network_.nodes.size());
  for (int32_t v = 0; v < network_.decisions; ++v) values[v] = ranges_[v].low;
  work_ += Int(network_.order.size());
  for (int32_t id : network_.order)
    if ((values[id] = compute(network_, network_.nodes[id], values.data())) != 0 && must_be_zero_[id])
      return false;
  values.resize(network_.decisions);
  values.shrink_to_fit();
  return true;
}

}  // namespace noodle
