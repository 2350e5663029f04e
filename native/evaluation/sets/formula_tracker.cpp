// The tracker of an mso formula. Its conjuncts fall into parts: one for all those that speak of the
// same single element, and one for each other. A move looks only at the parts that read its cells,
// and a part's penalties are remembered under a hash of those cells (Zobrist, 1970).
#include "common/random.hpp"
#include "evaluation/sets/penalties.hpp"
#include "evaluation/sets/tracker.hpp"

namespace noodle {
namespace {

class Formula final : public Tracker {
 public:
  explicit Formula(const SetRule& given)
      : Tracker(given),
        inside_(rule.sets.size() * rule.width),
        readers_(inside_.size()),
        parts_(rule.width),
        reaches_(rule.sets.size()),
        memory_(std::bit_ceil(std::clamp<size_t>(2 * inside_.size() * rule.sets.size(), 64, 1 << 14))) {
    by_element = true;
    divide(0);
    for (size_t number = 0; number < parts_.size(); ++number) {
      parts_[number].hash = mix(number, inside_.size());
      penalty += parts_[number].penalty = evaluate(parts_[number], kNone);
    }
  }

  Int change(int32_t set, int32_t out, int32_t in, int32_t partner) override {
    if (by_element) return change_at(out, set, partner) + change_at(in, set, partner);
    Int total = 0;
    for (bool forwards : {true, false})
      for (int32_t element : {out, in})
        for (int32_t holder : {set, partner})
          if (element != kNone && holder != kNone) total += toggle(holder, element) * forwards;
    return total;
  }
  // How far the penalty falls if every literal on the set is taken as true.
  Int conflict(int32_t set) override {
    Int total = 0;
    if (penalty == 0) return 0;
    for (const Part& part : parts_)
      if (part.penalty > 0) total += part.penalty - evaluate(part, set);
    return total;
  }
  Range reach(int32_t set, Side side) override {
    if (!by_element) return {-penalty, kLargest};
    Reach& known = reaches_[set];
    if (known.version != version_) {
      known = {version_, {kLargest, -kLargest}, {kLargest, -kLargest}};
      for (int32_t element = 0; element < rule.width; ++element) {
        Range& range = has(set, element) ? known.losing : known.gaining;
        const Int by = change_at(element, set, kNone);
        range = {std::min(range.low, by), std::max(range.high, by)};
      }
    }
    return side == Side::Both    ? known.losing + known.gaining
           : side == Side::Loses ? known.losing
                                 : known.gaining;
  }

 private:
  struct Part {
    std::vector<int32_t> conjuncts;
    uint64_t hash = 0;
    Int penalty = 0;
  };
  struct Reach {
    uint64_t version = 0;
    Range losing, gaining;
  };
  struct Memory {
    uint64_t hash = 0;
    Int penalty = 0;
  };

  void divide(int32_t at) {
    const auto& gates = rule.gates;
    const int32_t end = gates[at].end(at);
    if (gates[at].kind == Gate::All) {
      for (int32_t conjunct = at + 1; conjunct < end; conjunct = gates[conjunct].end(conjunct))
        divide(conjunct);
      return;
    }
    std::vector<int32_t> cells;
    for (int32_t gate = at; gate < end; ++gate)
      if (gates[gate].is_literal()) cells.push_back(gates[gate].detail);
    int32_t part = cells.empty() ? 0 : cells[0] % rule.width;
    if (std::ranges::any_of(cells, [&](int32_t cell) { return cell % rule.width != part; })) {
      by_element = false;
      part = int32_t(parts_.size());
      parts_.emplace_back();
      for (int32_t cell : cells)
        if (readers_[cell].empty() || readers_[cell].back() != part) readers_[cell].push_back(part);
    }
    parts_[part].conjuncts.push_back(at);
  }

  Int evaluate(const Part& part, int32_t excused) const {
    const Range spared{Int(excused) * rule.width, Int(excused + 1) * rule.width - 1};
    const auto literal = [&](Gate gate) -> Int {
      return inside_[gate.detail] != (gate.kind == Gate::In) && !spared.holds(gate.detail);
    };
    Int total = 0;
    for (int32_t conjunct : part.conjuncts) total += formula_penalty(rule.gates, conjunct, literal);
    return total;
  }

  static uint64_t key(int32_t cell) { return cell == kNone ? 0 : mix(cell + 1); }

  // The part's penalty with up to two cells toggled.
  Int recall(const Part& part, int32_t first, int32_t second) {
    const uint64_t hash = part.hash ^ key(first) ^ key(second);
    Memory& memory = memory_[hash & (memory_.size() - 1)];
    if (memory.hash == hash) return memory.penalty;
    const auto invert = [&] {
      for (int32_t cell : {first, second})
        if (cell != kNone) inside_[cell] ^= 1;
    };
    invert();
    memory = {hash, evaluate(part, kNone)};
    invert();
    return memory.penalty;
  }

  Int change_at(int32_t element, int32_t set, int32_t partner) {
    if (element == kNone) return 0;
    const Part& part = parts_[element];
    const int32_t second = partner == kNone ? kNone : partner * rule.width + element;
    return recall(part, set * rule.width + element, second) - part.penalty;
  }

  Int toggled(int32_t set, int32_t element, int32_t) override {
    const int32_t cell = set * rule.width + element;
    Int total = 0;
    const auto update = [&](Part& part) {
      total -= part.penalty;
      total += part.penalty = recall(part, cell, kNone);
      part.hash ^= key(cell);
    };
    update(parts_[element]);
    for (int32_t part : readers_[cell]) update(parts_[part]);
    inside_[cell] ^= 1;
    ++version_;
    return total;
  }

  std::vector<char> inside_;
  std::vector<std::vector<int32_t>> readers_;  // of each cell: the parts that span several elements
  std::vector<Part> parts_;                    // one for each element, and then those
  std::vector<Reach> reaches_;
  std::vector<Memory> memory_;
  uint64_t version_ = 1;
};

}  // namespace

std::unique_ptr<Tracker> formula_tracker(const SetRule& rule) { return std::make_unique<Formula>(rule); }

}  // namespace noodle
