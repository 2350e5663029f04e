#include "operators/machine.hpp"

#include <utility>

namespace noodle {

Director& Machine::director() {
  if (!director_) director_ = std::make_unique<Director>(*this);
  return *director_;
}

void Machine::open(Program& program, Int step_budget, int32_t focus) {
  state.undo();
  live_ = static_cast<Order*>(state.view());
  program_ = &program;
  code_ = program.code.data();
  registers_ = program.registers.data();
  register_count_ = program.registers.size();
  if (choices_.size() < program.code.size()) choices_.resize(program.code.size());
  while (scratch_.size() < size_t(program.depth))
    scratch_.emplace_back().reached.resize(state.network.decisions);
  chosen_ = 0;
  resume_at_ = 0;
  random_ = nullptr;
  unrelax(0);
  focus_ = focus;
  allow(step_budget);
  if (program.overruns >= 2) give_up();
}

bool Machine::poll() {
  if (steps <= step_limit_ && interrupted && interrupted()) step_limit_ = -1;
  next_poll_ = std::min(step_limit_, steps + kPollSteps);
  return steps > step_limit_;
}

// The cursor's range for a choice; the cursor is a value, a place in a list, or a branch's number.
inline Range Machine::candidates(const Instruction& in) const {
  if (in.code == Code::Follow) return {0, in.ends[registers_[in.a]].size - 1};
  if (in.code == Code::Branch) return {0, 1};
  if (!in.focal || focus_ < 0) return in.range;
  const Int focus = !in.stride                      ? state.network.owner(focus_)
                    : state.network.is_cell(focus_) ? state.network.set_at[focus_]
                                                    : -1;
  return in.range.holds(focus) ? Range{focus, focus} : Range{};
}

inline bool Machine::choose(Choice& choice, int32_t& at) {
  const Instruction& in = code_[choice.at];
  Int* const r = registers_;
  at = choice.at + 1;
  while (choice.cursor <= choice.last) {
    const Int cursor = choice.cursor++;
    if (in.code == Code::Follow) {
      const Ends& ends = in.ends[r[in.a]];
      r[in.b] = ends.list[cursor];
      if (r[in.b] != r[in.a] || ends.loops) return true;
    } else if (in.code == Code::Branch) {
      if (cursor == 1) at = in.next;
      return true;
    } else if (in.code == Code::Pick || (in.code == Code::Holder && values_[cursor] == r[in.b])) {
      r[in.a] = cursor;
      return true;
    } else if (in.code == Code::Refill) {
      if (refill(cursor)) return true;
      state.undo_writes(choice.written);
      if (out_of_budget()) return false;
    } else if (in.code == Code::List) {
      in.selector->take(cursor, r);
      return true;
    } else {
      steps += cursor % 4 == 0;
    }
  }
  return false;
}

// Takes the first candidate from a random place on, wrapping round.
bool Machine::choose_randomly(const Instruction& in, int32_t& at, Random& random) {
  if (in.code == Code::Branch) {
    at = random.below(in.a) == 0 ? at + 1 : in.next;
    return true;
  }
  const Range range = candidates(in);
  if (range.size() == 0) return false;
  if (in.code != Code::Holder) paths *= double(range.size());
  const Int start = range.low + Int(random.below(range.size()));
  Choice after{at, 0, 0, 0, start, range.high}, before{at, 0, 0, 0, range.low, start - 1};
  return choose(after, at) || choose(before, at);
}

// Runs to the next Done. Choices below `floor` belong to a caller.
template <bool Sampling>
bool Machine::run(int32_t at, size_t floor, Random* random) {
  Int* const r = registers_;
  for (;;) {
    while (at == kBacktrack) {
      if (Sampling || chosen_ == floor || out_of_budget()) return false;
      Choice& choice = choices_[chosen_ - 1];
      state.undo_writes(choice.written);
      if (live_) live_->lists.rollback(choice.edits);
      if (relaxed_.size() > choice.relaxed) unrelax(choice.relaxed);
      ++steps;
      if (!choose(choice, at)) --chosen_, at = kBacktrack;
    }
    const Instruction& in = code_[at];
    ++steps;
    bool holds = true;
    switch (in.code) {
      case Code::Pick:
      case Code::Follow:
      case Code::Holder:
      case Code::Branch:
        if constexpr (Sampling) {
          if (!choose_randomly(in, at, *random)) return false;
        } else {
          const Range range = candidates(in);
          choices_[chosen_++] = {at, state.writes(), relaxed_.size(), edits(), range.low, range.high};
          at = kBacktrack;
        }
        continue;
      case Code::List: {
        if constexpr (Sampling) {
          if ((paths *= double(in.selector->sample(*this, r, *random))) == 0) return false;
          break;
        }
        const Int rows = in.selector->list(*this, r);
        choices_[chosen_++] = {at, state.writes(), relaxed_.size(), edits(), 0, rows - 1};
        at = kBacktrack;
        continue;
      }
      case Code::Refill:
        if constexpr (Sampling) {
          if (refill_at_ = at; stops_at_refill_) return true;
          for (int32_t v : relaxed_) {
            if (v >= state.network.decisions) continue;
            paths *= double(state.network.domain_size(v));
            state.write(v, state.network.nth_value(v, Int(random->below(state.network.domain_size(v)))));
          }
          Values places = element_places();
          for (Int& place : places)
            paths *= double(place), place = Int(random->below(std::max<Int>(1, place)));
          holds = refill_elements(places);
          break;
        }
        choices_[chosen_++] = {at, state.writes(), relaxed_.size(), edits(), 0, count_refills() - 1};
        at = kBacktrack;
        continue;
      case Code::Relax: relax(int32_t(r[in.a])); break;
      case Code::SetAt: r[in.a] = state.network.sets[r[in.b]].first; break;
      case Code::Within: holds = in.range.holds(r[in.a]); break;
      case Code::Linked: holds = in.ends[r[in.a]].links(int32_t(r[in.a]), r[in.b]); break;
      case Code::Call: holds = in.action->run(*this, r); break;
      case Code::Equal: holds = r[in.a] == r[in.b]; break;
      case Code::NotEqual: holds = r[in.a] != r[in.b]; break;
      case Code::Less: holds = r[in.a] < r[in.b]; break;
      case Code::AtMost: holds = r[in.a] <= r[in.b]; break;
      case Code::Add: holds = !__builtin_add_overflow(r[in.b], r[in.c], &r[in.a]); break;
      case Code::Subtract: holds = !__builtin_sub_overflow(r[in.b], r[in.c], &r[in.a]); break;
      case Code::Multiply: holds = !__builtin_mul_overflow(r[in.b], r[in.c], &r[in.a]); break;
      case Code::Load: r[in.a] = values_[r[in.b]]; break;
      case Code::IndexOf:
        r[in.a] =
            in.range.low + uint32_t(r[in.b] - r[in.c]) / uint32_t(in.stride) % uint32_t(in.range.size());
        break;
      case Code::Offset:
        holds = in.range.holds(r[in.b]);
        if (holds) r[in.a] = r[in.c] + (r[in.b] - in.range.low) * in.stride;
        break;
      case Code::Calculate:
        holds = calculator_.calculate(program_->calculations.data(), in.b, r, r[in.a]);
        break;
      case Code::Holds: {
        Int truth;
        holds = calculator_.calculate(program_->calculations.data(), in.b, r, truth) && truth != 0;
        break;
      }
      case Code::Set: {
        const Int value = Sampling && has_holes_ ? nearest_member(r[in.a], r[in.b]) : r[in.b];
        holds = allowed(r[in.a], value);
        if (holds) state.write(int32_t(r[in.a]), value);
        break;
      }
      case Code::Swap: {
        const auto a = int32_t(r[in.a]), b = int32_t(r[in.b]);
        const Int x = values_[a], y = values_[b];
        holds = allowed(a, y) && allowed(b, x);
        if (holds) state.write(a, y), state.write(b, x);
        break;
      }
      case Code::Flip: {
        const Int now = values_[r[in.a]], other = now == r[in.b] ? r[in.c] : r[in.b];
        holds = (now == r[in.b] || now == r[in.c]) && allowed(r[in.a], other);
        if (holds) state.write(int32_t(r[in.a]), other);
        break;
      }
      case Code::ForEach:
      case Code::Bfs:
      case Code::Iterate:
      case Code::IterateReversed:
        run_loop(at);
        at = out_of_budget() ? kBacktrack : in.next;
        continue;
      case Code::Jump: at = in.next; continue;
      case Code::JumpUnless: at = r[in.a] == r[in.b] ? at + 1 : in.next; continue;
      case Code::Done: return true;
    }
    at = holds ? at + 1 : kBacktrack;
  }
}

// A loop's body: its first solution, or else no change at all.
inline bool Machine::run_once(int32_t at) {
  const size_t floor = chosen_, mark = state.writes(), relaxed = relaxed_.size(), made = edits();
  const bool solved = run<false>(at, floor, nullptr);
  chosen_ = floor;
  if (!solved) state.undo_writes(mark), unrelax(relaxed);
  if (!solved && live_) live_->lists.rollback(made);
  return solved;
}

void Machine::run_loop(int32_t at) {
  const Instruction& in = code_[at];
  Scratch& scratch = scratch_[depth_++];
  if (in.code == Code::ForEach)
    for_each(in, at + 1, scratch);
  else if (in.code == Code::Bfs)
    breadth_first(in, scratch);
  else
    iterate(in, scratch);
  --depth_;
}

void Machine::gather(int32_t body, Values& rows) {
  constexpr size_t kMostNumbers = size_t(1) << 26;
  const size_t floor = chosen_, mark = state.writes();
  for (int32_t at = body; run<false>(at, floor, nullptr); at = kBacktrack) {
    rows.insert(rows.end(), registers_, registers_ + register_count_);
    if (rows.size() > kMostNumbers) give_up();
  }
  chosen_ = floor;
  state.undo_writes(mark);
}

void Machine::for_each(const Instruction& in, int32_t selector, Scratch& scratch) {
  scratch.rows.clear();
  gather(selector, scratch.rows);
  const size_t first = relaxed_.size();
  for (size_t row = 0; row < scratch.rows.size() && !out_of_budget(); row += register_count_) {
    if (in.is_ordered && relaxed_.size() >= enough_) break;
    std::copy_n(scratch.rows.begin() + row, register_count_, registers_);
    run_once(in.body);
  }
  // A search may free only the first few, and should not always get the same ones.
  if (stops_at_refill_ && !in.is_ordered && depth_ == 1 && relaxed_.size() > first)
    std::rotate(relaxed_.begin() + first, relaxed_.begin() + first + random_->below(relaxed_.size() - first),
                relaxed_.end());
}

// In the direction of the change, so that a step always leads somewhere.
Int Machine::nearest_member(Int variable, Int value) const {
  const Members* members = state.network.members(int32_t(variable));
  return !members ? value : value > values_[variable] ? members->from(value) : members->down_from(value);
}

void Machine::breadth_first(const Instruction& in, Scratch& scratch) {
  const uint64_t stamp = ++scratch.stamp;
  std::vector<int32_t>& queue = scratch.variables;
  queue.assign(1, int32_t(registers_[in.a]));
  scratch.reached[queue[0]] = stamp;
  for (size_t head = 0; head < queue.size() && !out_of_budget(); ++head) {
    const Ends& ends = in.ends[queue[head]];
    steps += ends.size / 4;
    for (int32_t to : std::span(ends.list, ends.size)) {
      if (scratch.reached[to] == stamp) continue;
      registers_[in.b] = queue[head];
      registers_[in.c] = to;
      const size_t mark = state.writes(), relaxed = relaxed_.size();
      if (!run_once(in.body) || (!state.changed_since(mark) && relaxed_.size() == relaxed)) continue;
      scratch.reached[to] = stamp;
      queue.push_back(to);
    }
  }
}

void Machine::iterate(const Instruction& in, Scratch& scratch) {
  const uint64_t stamp = ++scratch.stamp;
  const size_t entry = state.writes();
  const bool reversed = in.code == Code::IterateReversed;
  std::vector<int32_t>& predecessor = scratch.variables;
  if (reversed) {
    predecessor.assign(state.network.decisions, -1);
    for (Int v = in.range.high; v >= in.range.low; --v)
      if (in.range.holds(values_[v] + in.stride)) predecessor[values_[v] + in.stride] = int32_t(v);
    steps += in.range.size() / 2;
  }
  for (Int at = registers_[in.a]; in.range.holds(at) && !out_of_budget();) {
    scratch.reached[at] = stamp;
    const Int to = reversed ? predecessor[at] : state.value_at(int32_t(at), entry) + in.stride;
    if (!in.range.holds(to) || scratch.reached[to] == stamp) return;
    registers_[in.b] = at;
    registers_[in.c] = at = to;
    if (!run_once(in.body)) return;
  }
}

bool Machine::next_solution() {
  if (run<false>(std::exchange(resume_at_, kBacktrack), 0, nullptr)) return true;
  state.undo();
  return false;
}

inline bool Machine::noted(bool found, Int budget) {
  constexpr Int kAmple = 10'000'000;
  program_->overruns = found ? 0 : program_->overruns + (steps > step_limit_ && budget >= kAmple);
  return found;
}

bool Machine::next() {
  const Int limit = step_limit_, patience = 300'000'000 + 1'000'000 * Int(state.network.decisions);
  const Int budget = std::min(limit - steps, patience);
  step_limit_ = steps + budget;
  bool found = false;
  while (!found && next_solution()) found = has_changed();
  if (steps <= step_limit_) step_limit_ = limit;
  return noted(found, budget);
}

bool Machine::sample(Random& random) {
  state.undo();
  chosen_ = 0;
  paths = 1;
  random_ = &random;
  unrelax(0);
  const Int budget = step_limit_ - steps;
  const bool found = run<true>(0, 0, &random) && (stops_at_refill_ || has_changed());
  if (!found) state.undo();
  return noted(found, budget);
}

bool Machine::sample_freed(Random& random, const std::function<bool(int32_t)>& take, size_t enough) {
  stops_at_refill_ = true, enough_ = enough;
  const bool found = sample(random);
  stops_at_refill_ = false, enough_ = SIZE_MAX;
  for (size_t i = 0; found && i < relaxed_.size() && take(relaxed_[i]);) ++i;
  return found;
}

bool Machine::passes_postconditions() { return run<false>(refill_at_ + 1, chosen_, nullptr); }

}  // namespace noodle
