#include "synthesis/fingerprinter.hpp"

#include <cmath>
#include <utility>

namespace noodle {
namespace {

constexpr size_t kRemembered = 1 << 16;

// The pending move's hash, leaving out variables that nothing in the model reads.
uint64_t effect_of(State& state) {
  uint64_t hash = 0;
  for (const Change& change : state.changes())
    if (state.network.is_read[change.variable]) hash += mix(change.variable, change.after);
  return hash;
}

}  // namespace

bool Fingerprinter::Seen::insert(uint64_t hash) {
  if (2 * places_.size() >= table_.size()) {
    std::vector<uint64_t> held;
    for (size_t place : places_) held.push_back(table_[place]);
    table_.assign(std::max<size_t>(1024, 2 * table_.size()), 0);
    places_.clear();
    for (uint64_t each : held) insert(each);
  }
  size_t place = hash & (table_.size() - 1);
  for (; table_[place] != 0; place = (place + 1) & (table_.size() - 1))
    if (table_[place] == hash) return false;
  table_[places_.emplace_back(place)] = hash;
  return true;
}

void Fingerprinter::Seen::clear() {
  for (size_t place : places_) table_[place] = 0;
  places_.clear();
}

Fingerprinter::Fingerprinter(const std::vector<Sample>& samples, std::vector<int> kept, Int step_budget)
    : kept_(std::move(kept)),
      step_budget_(step_budget),
      types_(samples.at(0).instance->network.types.size()) {
  for (const Sample& sample : samples) {
    benches_.emplace_back(std::make_unique<Workbench>(*sample.instance))->state.reset(sample.values.data());
    uint64_t& identity = identities_.emplace_back(sample.instance->serial);
    for (Int value : sample.values) identity = mix(identity, value);
  }
}

Machine& Fingerprinter::open(const Operator& op, size_t sample) {
  Machine& machine = benches_[sample]->machine;
  compile(machine.state.instance, op, program_);
  compiled_ += 4 * Int(program_.code.size());
  machine.open(program_, step_budget_);
  moves_.clear();
  effects_.clear();
  return machine;
}

// Steps alone, since the evaluator's share depends on what happens to be remembered.
Int Fingerprinter::effort() const {
  Int total = compiled_;
  for (const auto& bench : benches_) total += bench->machine.steps / 2;
  return total;
}

// Most programs make moves that others have made, in this call or an earlier one.
const double* Fingerprinter::satisfied_shares(size_t sample, uint64_t effect) {
  thread_local std::vector<uint64_t> keys;
  thread_local std::vector<double> shares;
  if (keys.empty() || shares.size() != kRemembered * types_) {
    keys.assign(kRemembered, 0);
    shares.resize(kRemembered * types_);
  }
  const uint64_t key = mix(identities_[sample], effect);
  double* const row = shares.data() + key % kRemembered * types_;
  if (std::exchange(keys[key % kRemembered], key) == key) return row;
  const Evaluator& evaluator = benches_[sample]->state.evaluate();
  for (size_t type = 0; type < types_; ++type)
    row[type] = evaluator.violation(type) == 0 ? 1.0 : evaluator.satisfied_share(type);
  return row;
}

const double* Fingerprinter::absorb(Behaviour& behaviour, size_t sample) {
  const uint64_t effect = effect_of(benches_[sample]->state);
  if (effect != 0 && effects_.insert(effect)) behaviour.fingerprint += mix(sample, effect);
  const double* const shares = satisfied_shares(sample, effect);
  for (int type : kept_) behaviour.keeps &= shares[type] == 1;
  return shares;
}

Behaviour Fingerprinter::screen(const Operator& op) {
  Behaviour behaviour;
  for (size_t sample = 0; sample < size() && (sample < 2 || behaviour.fingerprint); ++sample) {
    Machine& machine = open(op, sample);
    const Int before = machine.steps;
    while (behaviour.keeps && machine.next()) absorb(behaviour, sample);
    if (!behaviour.keeps || machine.out_of_budget()) return {0, 0, false};
    behaviour.steps += machine.steps - before;
  }
  return behaviour;
}

Behaviour Fingerprinter::measure(const Operator& op, double* rows) {
  Behaviour behaviour;
  std::fill_n(rows, size() * columns(), 0.0);
  for (size_t sample = 0; sample < size(); ++sample) {
    double* const row = rows + sample * columns();
    double* const least = row + 4;
    double* const most = least + types_;
    Machine& machine = open(op, sample);
    const Int before = machine.steps;
    double neighbours = 0, changed = 0, squares = 0;
    while (machine.next()) {
      if (++neighbours == 1) std::fill_n(least, types_, 1.0);
      const auto count = double(machine.state.changes().size());
      changed += count;
      squares += count * count;
      if (!moves_.insert(hash_of(machine.state.changes()))) continue;
      ++row[1];
      const double* const shares = absorb(behaviour, sample);
      for (size_t type = 0; type < types_; ++type) {
        least[type] = std::min(least[type], shares[type]);
        most[type] = std::max(most[type], shares[type]);
      }
    }
    behaviour.steps += machine.steps - before;
    if (machine.out_of_budget()) {
      std::fill_n(rows, size() * columns(), 0.0);
      return {0, behaviour.steps, false};
    }
    if (neighbours == 0) continue;
    const double variables = machine.state.network.decisions, mean = changed / neighbours;
    row[0] = neighbours;
    row[2] = mean / variables;
    row[3] = std::sqrt(std::max(0.0, squares / neighbours - mean * mean)) / variables;
  }
  return behaviour;
}

}  // namespace noodle
