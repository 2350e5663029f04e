#include "search/search_state.hpp"

#include <cmath>
#include <utility>

namespace noodle {

namespace {

constexpr size_t kLongestTrace = 1000, kMostAudited = 2000;

State& started(State& state, const Task& task) {
  for (size_t type = 0; type < task.roles.size(); ++type)
    if (task.roles[type] == Role::Ignored) state.evaluate().ignore(type);
  Values start = task.start;
  for (int32_t v = 0; v < state.network.decisions; ++v) {
    start[v] = state.network.bounds[v].nearest(start[v]);
    if (const Members* members = state.network.members(v)) start[v] = members->from(start[v]);
  }
  state.reset(start.data());
  return state;
}

}  // namespace

SearchState::SearchState(const Instance& instance, const Task& given)
    : task(given),
      network(instance.network),
      min_max(task.optimise ? find_min_max(network) : std::nullopt),
      state(instance),
      random(task.seed),
      budget(task.limits),
      has_objective_(task.optimise && !network.bounds[network.objective].fixed()),
      best_(started(state, task)),
      tie_weight_(1.0 / std::max(1, network.nodes[network.tie_break].count)) {
  machine.interrupted = [this] { return finished(); };
  // What is implied rests on all the constraints.
  const bool counts_all = std::ranges::count(task.roles, Role::Ignored) == 0;
  const bool refuted = counts_all && instance.implied().refuted;
  const Range range = counts_all && !refuted ? instance.implied().ranges[network.objective]
                                             : network.bounds[network.objective];
  bound_ = network.sense > 0 ? range.low : -range.high;
  current_ = evaluate();
  note_best();
  if (refuted && task.optimise) rule_out();  // a repair goes on, to the least violation
  if (!min_max || min_max->variables.empty()) return;
  under_ceiling_.resize(network.decisions);
  for (int32_t variable : min_max->variables) under_ceiling_[variable] = 1;
  // Values above those of a feasible start would only waste samples.
  if (has_objective_ && feasible()) mode.ceiling = usual_mode_.ceiling = current_.objective;
}

Score SearchState::evaluate() {
  const Evaluator& evaluator = state.evaluate();
  if (task.check) evaluator.check();
  Score score;
  for (size_t type = 0; type < task.roles.size(); ++type) {
    Int& total = task.roles[type] == Role::Kept ? score.kept : score.penalised;
    if (task.roles[type] != Role::Ignored) total = std::min(kLargest, total + evaluator.violation(type));
  }
  if (has_objective_) {
    score.objective = network.sense * evaluator.objective();
    score.tie_break = network.sense * evaluator.values()[network.tie_break];
  }
  return score;
}

Score SearchState::confirm(const Score& priced) {
  if (!task.check) return priced;
  const Score exact = evaluate();
  if (exact.violation() != priced.violation() ||
      (priced.objective != Score::kUnknown && exact.objective != priced.objective))
    throw std::logic_error("a neighbourhood has priced a move wrongly");
  return priced;
}

void SearchState::accept() {
  const Standing best = best_score_.standing();
  const bool is_best = pending_.standing() < best && pending_.kept <= best_score_.kept;
  if (best_unsaved_ && pending_.standing() > best) save_best();
  state.commit();
  current_ = pending_;
  if (!is_best) return;
  const bool was_feasible = best.first == 0;
  ledger.share_out({double(best.first - current_.violation()),
                    was_feasible ? double(best.second - current_.objective) : 0});
  note_best();
}

void SearchState::save_best() {
  state.catch_up();
  best_.take();
  best_unsaved_ = false;
}

void SearchState::note_best() {
  best_score_ = current_;
  ++best_version_;
  best_unsaved_ = true;
  if (!state.lags()) save_best();
  result_.effort_at_best = effort();
  if (!feasible()) return;
  first_objective_ = first_objective();
  unannounced_ = bool(task.found);
  auto& trace = result_.trace;
  auto& efforts = result_.trace_efforts;
  if (trace.size() == kLongestTrace) {
    for (size_t i = 0; i < kLongestTrace / 2; ++i) trace[i] = trace[2 * i], efforts[i] = efforts[2 * i];
    trace.resize(kLongestTrace / 2), efforts.resize(kLongestTrace / 2);
  }
  efforts.push_back(effort());
  trace.emplace_back(budget.seconds(), has_objective_ ? network.sense * current_.objective
                                                      : network.bounds[network.objective].low);
  check_solved();
}

void SearchState::note_bound(Int bound) {
  bound_ = std::max(bound_, bound);
  if (best_score_.violation() == 0) check_solved();
}

void SearchState::check_solved() {
  result_.optimal = !has_objective_ || best_score_.objective <= bound_;
  solved_ = result_.optimal || (task.target && best_score_.objective <= network.sense * *task.target);
  if (solved_) budget.stop();
}

Int SearchState::effort_left() const {
  const Budget::Limits& limits = budget.limits;
  if (!budget.is_repeatable()) return Int(std::min(1e8 * (limits.seconds - budget.seconds()), 1e18));
  return Int(std::min<Wide>(limits.effort - effort(),
                            Wide(limits.iterations - budget.iterations()) * kEffortPerIteration));
}

Values SearchState::completed(Values values) const {
  if (!network.has_dependents) return values;
  Evaluator afresh(state.instance);
  afresh.reset(values.data());
  return {afresh.values(), afresh.values() + network.decisions};
}

void SearchState::end_turn() {
  ledger.work_on(ledger.current(), effort()), ledger.share_time(budget.seconds());
  if (!task.keeps_milestones || milestone_version_ == best_version_) return;
  auto& kept = result_.milestones;
  const bool is_feasible = best_score_.violation() == 0;
  if (!kept.empty() && is_feasible == has_feasible_milestone_ && effort() < 2 * std::get<0>(kept.back()))
    return;
  kept.emplace_back(effort(), budget.seconds(), completed(copy_best()));
  milestone_version_ = best_version_, has_feasible_milestone_ = is_feasible;
}

void SearchState::tell() {
  unannounced_ = false;
  task.found(completed(copy_best()));
  announce_at_ = budget.seconds() + std::max(0.1, 10 * (budget.seconds() - budget.last_look()));
}

void SearchState::move_to(const Values& values) {
  state.undo();
  for (int32_t variable = 0; variable < network.decisions; ++variable)
    if (network.is_free(variable)) state.write(variable, values[variable]);
  charge(network.decisions);
  judge(evaluate());
  accept();
}

void SearchState::move_to(Snapshot& snapshot) {
  snapshot.write_back();
  judge(evaluate());
  accept();
  snapshot.take();
}

void SearchState::adopt(const Values& values, const Gains& gains) {
  move_to(values);
  ledger.inherit(gains);
}

void SearchState::settle() {
  state.undo();
  if (best_unsaved_) save_best();
  state.use_list(nullptr);
  mode = usual_mode_;
  ledger.forget_falls();
  paid_ = effort();
}

void SearchState::calibrate_weight(double typical_change) {
  if (!std::exchange(calibrated_, true)) weight_ = usual_weight_ = typical_change;
}

void SearchState::adapt_weight(double feasible_share, double pace) {
  constexpr double kWantedShare = 0.3;
  if (!optimising()) return;
  weight_ = std::clamp(weight_ * std::exp(pace * (kWantedShare - feasible_share)), usual_weight_ / 1e4,
                       usual_weight_ * 1e3);
}

void SearchState::audit(tours::Successors before, tours::Successors after) {
  if (before != after && result_.audited_moves.size() < kMostAudited)
    result_.audited_moves.emplace_back(std::move(before), std::move(after));
}

SearchResult SearchState::result() {
  result_.values = completed(copy_best());
  result_.violation = best_score_.violation();
  result_.effort = effort();
  ledger.work_on(-1, result_.effort);
  result_.accounts = ledger.accounts();
  // Effort only estimates time, so the clock is used where the run need not repeat.
  if (!budget.is_repeatable())
    for (auto& account : result_.accounts) account.effort = Int(1e8 * account.seconds);
  return std::move(result_);
}

}  // namespace noodle
