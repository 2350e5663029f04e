#include "search/neighbourhoods/operators.hpp"

namespace noodle {

namespace {

constexpr Int kStepsPerSample = 50'000'000, kSamplesPerShareOut = 512;

const bool defined = define_neighbourhood<Operators>("operators");

}  // namespace

Operators::Operators(SearchState& search, const Member& member)
    : Neighbourhood(search),
      member_(member),
      machine_(search.machine),
      entries_(member.operators.size()),
      mends_(member.option("mends")) {
  for (size_t i = 0; i < entries_.size(); ++i)
    entries_[i].account = search.ledger.open({member.component, member.operators[i].first});
}

void Operators::enter() {
  const std::optional<Int> ceiling = search_.mode.ceiling;
  const bool first = !compiled_under_;
  focus_uses_ = 0;
  barren = entries_.empty();
  if (!barren) search_.work_on(entries_[0].account);
  if (!first && *compiled_under_ == ceiling) return;
  compiled_under_.emplace(ceiling);
  for (size_t i = 0; i < entries_.size(); ++i) {
    compile(state_.instance, member_.operators[i].second, entries_[i].program,
            ceiling ? Ceiling{search_.min_max->domain, *ceiling} : Ceiling{});
    steerable_ |= entries_[i].program.steerable;
  }
  if (first) share_out(), calibrate();
}

void Operators::calibrate() {
  constexpr int kSamples = 24;
  double change = 0, changes = 0;
  std::vector<double> breadths;
  for (Entry& entry : entries_) {
    search_.work_on(entry.account);
    breadths.push_back(0);
    for (int i = 0; i < kSamples && !search_.finished(); ++i) {
      machine_.open(entry.program, kStepsPerSample);
      if (!machine_.sample(search_.random)) continue;
      breadths.back() += machine_.paths / kSamples;
      change += std::abs(double(search_.evaluate().objective - search_.current().objective));
      ++changes;
    }
  }
  // The median, since one vast neighbourhood of rarely useful moves should not set the pace.
  std::erase(breadths, 0.0);
  std::ranges::sort(breadths);
  if (!breadths.empty()) breadth_ = double(breadths.size()) * breadths[(breadths.size() - 1) / 2];
  state_.undo();
  if (change > 0) search_.calibrate_weight(change / changes);
}

// Each operator is sure of a part of the samples, which is smaller for one that costs far more than most.
void Operators::share_out() {
  constexpr double kDearest = 3;
  std::vector<double> costs;
  for (Entry& entry : entries_) {
    const Int effort = search_.ledger.effort(entry.account);
    entry.effort += double(effort - std::exchange(entry.effort_seen, effort));
    costs.push_back(entry.effort / entry.samples);
  }
  std::ranges::sort(costs);
  const auto sure = [&](size_t i) {
    const double usual = costs[(costs.size() - 1) / 2];
    return member_.weights[i] * std::min(1.0, kDearest * usual * entries_[i].samples / entries_[i].effort);
  };
  const auto earned = [&](size_t i) {
    return member_.weights[i] * (entries_[i].successes + 0.1) / entries_[i].effort;
  };
  double all_sure = 0, all_earned = 0;
  for (size_t i = 0; i < entries_.size(); ++i) all_sure += sure(i), all_earned += earned(i);
  for (size_t i = 0; i < entries_.size(); ++i)
    entries_[i].share = 0.4 * sure(i) / all_sure + 0.6 * earned(i) / all_earned;
  for (Entry& entry : entries_) {
    entry.successes *= 0.95;
    entry.effort = 0.95 * entry.effort + 1, entry.samples = 0.95 * entry.samples + 0.01;
  }
}

// Finding the last few conflict variables among many takes a scan, so one serves for several samples.
int32_t Operators::focus() {
  if (search_.feasible() || (search_.optimising() && search_.random.below(2))) return -1;
  if (focus_uses_-- <= 0) {
    state_.undo();
    sampled_focus_ = state_.evaluate().random_conflict_variable(search_.random);
    focus_uses_ = state_.network.decisions / 256;
  }
  return sampled_focus_;
}

bool Operators::sample() {
  if (entries_.empty()) return false;
  if (++samples_ % kSamplesPerShareOut == 0) share_out();
  sampled_ = entries_.data();
  for (double left = search_.random.unit(); sampled_ != &entries_.back() && (left -= sampled_->share) > 0;)
    ++sampled_;
  search_.work_on(sampled_->account), ++sampled_->samples;
  machine_.open(sampled_->program, kStepsPerSample, sampled_->program.steerable ? focus() : -1);
  machine_.steps += 12;  // the cost of getting here
  return machine_.sample(search_.random) && complete();
}

bool Operators::complete() {
  const Network& network = state_.network;
  const auto is_dependent = [&](const Change& change) { return !network.is_free(change.variable); };
  const bool writes_through = network.has_dependents && std::ranges::any_of(state_.changes(), is_dependent);
  if (!writes_through && !(mends_ && search_.evaluate().kept > search_.current().kept)) return true;
  mender().complete();
  return !state_.changes().empty();
}

void Operators::open(int32_t focus) {
  sampled_ = nullptr;
  listed_focus_ = focus;
  open_from(0);
}

bool Operators::open_from(size_t entry) {
  for (listing_ = entry; listing_ < entries_.size(); ++listing_) {
    Program& program = entries_[listing_].program;
    if (listed_focus_ != kAll && program.steerable != (listed_focus_ >= 0)) continue;
    search_.work_on(entries_[listing_].account);
    machine_.open(program, kUnlimited, std::max(-1, listed_focus_));
    return true;
  }
  return false;
}

bool Operators::next() {
  if (listing_ == entries_.size()) return false;
  do {
    while (!machine_.next())
      if (!open_from(listing_ + 1)) return false;
  } while (state_.network.has_dependents && !complete());
  return true;
}

void Operators::accepting(double fall) {
  if (sampled_ && sampled_->account == search_.ledger.current() && fall != 0) ++sampled_->successes;
  focus_uses_ = 0;
  Neighbourhood::accepting(fall);
}

}  // namespace noodle
