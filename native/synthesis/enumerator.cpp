// A program is a prefix without loops, closed by a modifier or by one loop. Prefixes that leave the
// same bindings and configurations have the same continuations, so only the first of them grows.
#include "synthesis/enumerator.hpp"

#include <bit>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

namespace noodle {
namespace {

using Role = Form::Role;
using Steps = std::vector<Step>;

constexpr size_t kSpellings = 3, kMostPrefixes = 400'000, kMostSlots = 30;
constexpr int kLongBody = 2;

void rename(Atom& atom, const std::vector<int>& slots) {
  for (Argument& argument : atom.arguments) argument.slot = slots[argument.slot];
  for (Body& body : atom.bodies)
    for (Atom& part : body) rename(part, slots);
}

class Enumerator {
 public:
  Enumerator(const std::vector<Form>& forms, Fingerprinter& fingerprinter, EnumerationLimits limits,
             const Flag& stop)
      : forms_(forms), fingerprinter_(fingerprinter), limits_(limits), stop_(stop), prefixes_{{Steps{}}} {}

  Enumeration run() {
    for (int size = 1; size <= limits_.size && !spent(); ++size) {
      const auto close_all = [&](int body) {
        for (const Steps& prefix : prefixes_[size - 1 - body]) with(prefix, [&] { close(body); });
      };
      // The cheapest families come first, in case the effort runs out within this size.
      for (int body = 1; body < std::min(size, kLongBody); ++body) close_all(body);
      if (size > 1) grow_prefixes();
      close_all(0);
      for (int body = kLongBody; body < size; ++body) close_all(body);
      if (!spent()) result_.complete_size = size;
    }
    for (const auto& [fingerprint, spellings] : behaviours_)
      result_.found.insert(result_.found.end(), spellings.begin(), spellings.end());
    return std::move(result_);
  }

 private:
  // Adding up the effort is too slow to do for every program.
  bool spent() {
    if (++asked_ % 64 == 0)
      spent_ |= stop_.raised || fingerprinter_.effort() + asked_ > limits_.effort ||
                behaviours_.size() >= limits_.behaviours;
    return spent_;
  }

  void push(const Step& step) {
    const Form& form = forms_[step.form];
    uint32_t read = used_.back(), bound = 0;
    for (size_t i = 0; i < step.slots.size(); ++i) {
      (form.outputs >> i & 1 ? bound : read) |= 1u << step.slots[i];
      if (form.outputs >> i & 1) types_.push_back(form.types[i]);
    }
    used_.push_back(read);
    bound_.push_back(bound);
    steps_.push_back(step);
  }
  void pop() {
    types_.resize(types_.size() - std::popcount(bound_.back()));
    used_.pop_back();
    bound_.pop_back();
    steps_.pop_back();
  }
  template <class Visit>
  void with(const Steps& steps, Visit visit) {
    if (spent()) return;
    for (const Step& step : steps) push(step);
    visit();
    while (!steps_.empty()) pop();
  }

  // Pushes, in turn, each way of applying a form of one of these roles to distinct variables.
  void each_step(std::initializer_list<Role> roles, const std::function<void()>& visit) {
    Step step{0, {}};
    for (; step.form < int(forms_.size()) && !spent(); ++step.form)
      if (std::ranges::count(roles, forms_[step.form].role)) fill(step, int(types_.size()), visit);
  }
  void fill(Step& step, int fresh, const std::function<void()>& visit) {
    const Form& form = forms_[step.form];
    const size_t at = step.slots.size();
    if (at == form.types.size()) {
      if (size_t(fresh) > kMostSlots) return;
      push(step);
      visit();
      return pop();
    }
    const bool output = form.outputs >> at & 1;
    const int first = output                                         ? fresh
                      : form.commutes && at + 1 == form.types.size() ? step.slots.back() + 1
                                                                     : 0;
    for (int slot = first; slot < (output ? fresh + 1 : int(types_.size())); ++slot) {
      if (!output && (types_[slot] != form.types[at] || std::ranges::count(step.slots, slot))) continue;
      step.slots.push_back(slot);
      fill(step, fresh + output, visit);
      step.slots.pop_back();
    }
  }

  // Assigning into the last program's atoms reuses their memory.
  const Operator& assembled() {
    const size_t loop =
        std::ranges::find(steps_, Role::Loop, [&](const Step& s) { return forms_[s.form].role; }) -
        steps_.begin();
    const auto place = [&](Atom& atom, const Step& step) {
      atom = forms_[step.form].atom;
      rename(atom, step.slots);
    };
    operator_.slots = int32_t(types_.size());
    operator_.body.resize(std::min(loop + 1, steps_.size()));
    for (size_t i = 0; i < operator_.body.size(); ++i) place(operator_.body[i], steps_[i]);
    if (loop == steps_.size()) return operator_;
    Body& body = operator_.body.back().bodies.back();
    body.resize(steps_.size() - loop - 1);
    for (size_t i = 0; i < body.size(); ++i) place(body[i], steps_[loop + 1 + i]);
    return operator_;
  }

  // The same for prefixes that differ only in the names of their variables. 0 for a useless one.
  uint64_t state_fingerprint() {
    const size_t width = types_.size();
    rows_.clear();
    for (size_t sample = 0; sample < std::min<size_t>(2, fingerprinter_.size()); ++sample) {
      Machine& machine = fingerprinter_.open(assembled(), sample);
      for (Int count = 0; machine.next_solution(); machine.steps += 4 * Int(width)) {
        if (++count > limits_.solutions) return 0;
        rows_.push_back(mix(sample, hash_of(machine.state.changes())));
        rows_.insert(rows_.end(), fingerprinter_.registers(), fingerprinter_.registers() + width);
      }
    }
    std::vector<std::pair<uint64_t, size_t>> signatures;
    for (size_t slot = 0; slot < width; ++slot) signatures.emplace_back(0, slot);
    for (size_t row = 0; row < rows_.size(); row += width + 1) {
      uint64_t unordered = rows_[row];
      for (size_t slot = 0; slot < width; ++slot) unordered += mix(rows_[row + 1 + slot] * 64 + types_[slot]);
      for (auto& [signature, slot] : signatures)
        signature += mix(unordered + rows_[row + 1 + slot] * 64 + types_[slot]);
    }
    std::ranges::sort(signatures);
    uint64_t fingerprint = 0;
    for (size_t row = 0; row < rows_.size(); row += width + 1) {
      uint64_t ordered = rows_[row];
      for (const auto& [signature, slot] : signatures)
        ordered = mix(ordered + rows_[row + 1 + slot] * 64 + types_[slot]);
      fingerprint += ordered;
    }
    return fingerprint;
  }

  void grow_prefixes() {
    std::vector<Steps> longer;
    for (const Steps& prefix : prefixes_.back())
      with(prefix, [&] {
        each_step({Role::Selector, Role::Filter, Role::Modifier}, [&] {
          if (!can_use_all(limits_.size - int(steps_.size()))) return;
          const uint64_t state = state_fingerprint();
          if (state != 0 && states_.insert(state).second) longer.push_back(steps_);
          spent_ |= longer.size() >= kMostPrefixes;
        });
      });
    prefixes_.push_back(std::move(longer));
  }

  // Whether so many more atoms could give a use to every atom whose outputs have none yet.
  bool can_use_all(int more) const {
    const auto idle =
        std::ranges::count_if(bound_, [&](uint32_t bound) { return bound && !(bound & used_.back()); });
    return more == 0 ? idle == 0 : idle <= 2 * more + 1;
  }

  void close(int body) {
    if (body == 0)
      finish(1);
    else
      each_step({Role::Loop}, [&] { finish(body); });
  }

  void finish(int left) {
    if (!can_use_all(left)) return;
    if (left == 0)
      judge();
    else if (left == 1)
      each_step({Role::Modifier}, [&] { finish(0); });
    else
      each_step({Role::Selector, Role::Filter, Role::Modifier}, [&] { finish(left - 1); });
  }

  void judge() {
    ++result_.programs;
    const Behaviour behaviour = fingerprinter_.screen(assembled());
    if (!behaviour.keeps || behaviour.fingerprint == 0) return;
    const auto rank = [](const Found& found) { return std::pair{found.steps.size(), found.behaviour.steps}; };
    std::vector<Found>& spellings = behaviours_[behaviour.fingerprint];
    const std::pair mine{steps_.size(), behaviour.steps};
    spellings.insert(std::ranges::upper_bound(spellings, mine, {}, rank), {steps_, behaviour});
    if (spellings.size() > kSpellings) spellings.pop_back();
  }

  const std::vector<Form>& forms_;
  Fingerprinter& fingerprinter_;
  EnumerationLimits limits_;
  const Flag& stop_;
  Int asked_ = 0;
  bool spent_ = false;

  // The program in hand: its variables' types, what each step binds, and all that has been read.
  Steps steps_;
  std::vector<int> types_;
  std::vector<uint32_t> bound_, used_{0};
  Operator operator_;
  std::vector<uint64_t> rows_;

  std::vector<std::vector<Steps>> prefixes_;  // by size
  std::unordered_set<uint64_t> states_;
  std::unordered_map<uint64_t, std::vector<Found>> behaviours_;
  Enumeration result_;
};

}  // namespace

Enumeration enumerate_programs(const std::vector<Form>& forms, Fingerprinter& fingerprinter,
                               EnumerationLimits limits, const Flag& stop) {
  return Enumerator(forms, fingerprinter, limits, stop).run();
}

}  // namespace noodle
