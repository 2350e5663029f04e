#include "search/start/backtracker.hpp"

#include <numeric>

#include "model/operation.hpp"

namespace noodle {
namespace {

constexpr Int kMostLookAheadValues = 20'000'000, kMostLinks = 50'000'000;
// Bounds can creep towards each other one unit at a time. What is left undone, the last evaluation finds.
constexpr Int kLeastWorkPerStep = 100'000;

std::vector<int32_t> roots_of(const Network& network, const std::vector<int>& types) {
  std::vector<int32_t> roots;
  for (int type : types)
    for (const Constraint& constraint : network.constraints_of(type)) roots.push_back(constraint.node);
  return roots;
}

}  // namespace

Backtracker::Backtracker(const Network& network, const std::vector<int>& types, Style style, uint64_t seed)
    : network_(network),
      roots_(roots_of(network, types)),
      style_(style),
      random_(seed),
      ranges_(network, roots_, no_holes_) {
  Wide values = 0;
  for (int32_t v = 0; v < network.decisions; ++v) values += network.bounds[v].size();
  style_.look_ahead &= values <= kMostLookAheadValues;
  if (!style_.look_ahead) return;
  for (int32_t v = 0; v < network.decisions; ++v) {
    live_.emplace_back(network.bounds[v].size(), 1);
    live_count_.push_back(network.bounds[v].size());
  }
}

// The decisions under each constraint. Where those are too many, it does not look ahead.
void Backtracker::find_scopes(Int most_links) {
  std::vector<int32_t> seen(network_.nodes.size(), -1);
  constraints_on_.resize(network_.decisions);
  for (size_t c = 0; c < roots_.size() && style_.look_ahead; ++c) {
    auto& scope = scopes_.emplace_back();
    for (std::vector<int32_t> stack{roots_[c]}; !stack.empty();) {
      const int32_t id = stack.back();
      stack.pop_back();
      if (id < network_.decisions) scope.push_back(id), constraints_on_[id].push_back(int32_t(c));
      network_.each_input(network_.nodes[id], [&](int32_t input) {
        style_.look_ahead &= --most_links > 0;
        if (std::exchange(seen[input], int32_t(c)) != int32_t(c)) stack.push_back(input);
      });
    }
  }
}

bool Backtracker::narrow(int32_t variable, Range range) {
  ranges_.restrict(variable, range);
  return ranges_.run(ranges_.work + kLeastWorkPerStep + 50 * std::ssize(network_.order));
}

// Probes the open variables that share a constraint with the one assigned.
// One round of probes may outlast the whole budget; it then gives up, and so does the search.
bool Backtracker::look_ahead(int32_t assigned, Budget& budget) {
  std::vector<int32_t> near;
  for (int32_t constraint : constraints_on_[assigned])
    std::ranges::copy_if(scopes_[constraint], std::back_inserter(near),
                         [&](int32_t v) { return !ranges_[v].fixed(); });
  std::ranges::sort(near);
  near.erase(std::unique(near.begin(), near.end()), near.end());
  for (int32_t v : near) {
    for (Int i = 0; i < Int(live_[v].size()); ++i) {
      if (!live_[v][i]) continue;
      if (budget.spent(++ranges_.work, 0, 1)) return false;
      const size_t mark = ranges_.checkpoint();
      const bool possible = narrow(v, exactly(network_.bounds[v].low + i));
      ranges_.rollback(mark);
      if (!possible) live_[v][i] = 0, --live_count_[v], struck_.emplace_back(v, i);
    }
    if (live_count_[v] == 0) return false;
  }
  return true;
}

void Backtracker::undo(size_t narrowed, size_t struck) {
  ranges_.rollback(narrowed);
  for (; struck_.size() > struck; struck_.pop_back())
    live_[struck_.back().first][struck_.back().second] = 1, ++live_count_[struck_.back().first];
}

// Nothing once every decision is fixed. In order of number, those before `from` are.
std::optional<Backtracker::Frame> Backtracker::branch(int32_t from) {
  int32_t variable = -1;
  for (int32_t v = style_.look_ahead ? 0 : from;
       v < network_.decisions && (variable < 0 || style_.look_ahead); ++v)
    if (!ranges_[v].fixed() && (variable < 0 || live_count_[v] < live_count_[variable])) variable = v;
  if (style_.look_ahead) ranges_.work += network_.decisions / 8;
  if (variable < 0) return {};
  const Int size = ranges_[variable].size();
  Frame frame{variable, ranges_[variable], 0, 0, 1, ranges_.checkpoint(), struck_.size()};
  if (style_.ascending) return frame;
  frame.offset = Int(random_.below(size));
  do frame.step = 1 + Int(random_.below(size));
  while (std::gcd(frame.step, size) != 1);
  return frame;
}

// On the way up, what has failed is cut off, which may rule out many more values at once.
std::optional<Int> Backtracker::next_value(Frame& frame) {
  if (frame.tried == frame.domain.size()) return {};
  if (style_.ascending && frame.tried > 0) {
    if (!narrow(frame.variable, at_least(frame.domain.low + frame.tried))) return {};
    frame.tried = ranges_[frame.variable].low - frame.domain.low;
    frame.narrowed = ranges_.checkpoint();
  }
  return frame.domain.low + Int((frame.offset + Wide(frame.tried++) * frame.step) % frame.domain.size());
}

Backtracker::Result Backtracker::run(size_t wanted, Int most_failures, Budget::Limits limits) {
  if (!network_.lists.empty()) return {{}, false};
  if (style_.look_ahead) find_scopes(std::min(kMostLinks, limits.effort));
  Result result{{}, true};
  Budget budget(std::move(limits));
  std::vector<Frame> stack;
  const auto go_deeper = [&](int32_t from) {
    if (const auto frame = branch(from))
      stack.push_back(*frame);
    else if (Values values; satisfied(values))
      result.found.push_back(std::move(values));
  };
  if (ranges_.run(kLeastWorkPerStep + 50 * std::ssize(network_.order))) go_deeper(0);
  while (!stack.empty()) {
    if (result.found.size() >= wanted || most_failures < 0 || budget.spent(++ranges_.work, 0, 1)) {
      result.complete = false;
      break;
    }
    Frame& frame = stack.back();
    const int32_t variable = frame.variable;
    undo(frame.narrowed, frame.struck);
    const std::optional<Int> value = next_value(frame);
    if (!value) {
      stack.pop_back();
      --most_failures;
    } else if ((!style_.look_ahead || live_[variable][*value - network_.bounds[variable].low]) &&
               narrow(variable, exactly(*value)) && (!style_.look_ahead || look_ahead(variable, budget))) {
      go_deeper(variable + 1);
    }
  }
  result.effort = ranges_.work;
  return result;
}

// Intervals can be loose even when every decision is fixed, so the last word is an evaluation.
bool Backtracker::satisfied(Values& values) {
  values.resize(network_.nodes.size());
  for (int32_t v = 0; v < network_.decisions; ++v) values[v] = ranges_[v].low;
  ranges_.work += Int(network_.order.size());
  for (int32_t id : network_.order) values[id] = compute(network_, network_.nodes[id], values.data());
  if (std::ranges::any_of(roots_, [&](int32_t root) { return values[root] != 0; })) return false;
  values.resize(network_.decisions);
  values.shrink_to_fit();
  return true;
}

}  // namespace noodle
