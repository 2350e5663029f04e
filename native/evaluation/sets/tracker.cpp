// Trackers for the built-in constraints on sets.
#include "evaluation/sets/tracker.hpp"

#include <numeric>

namespace noodle {
namespace {

// std::popcount is a library call unless the build names a processor.
inline Int bits_in(Word x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return Int(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

// all_disjoint and partition, by how many sets hold each element.
class Cover final : public Tracker {
 public:
  explicit Cover(const SetRule& given) : Tracker(given), holders_(rule.width), marks_(4, rule.width) {
    by_element = true;
    for (int32_t element = 0; element < rule.width; ++element) {
      marks_.toggle(Unheld, element);
      if (rule.kind == SetRule::Partition) marks_.toggle(rule.weights[element] ? Needed : Barred, element);
      penalty += marks_.has(Needed, element);
    }
    missing_ = penalty;
  }

  Int change(int32_t, int32_t out, int32_t in, int32_t partner) override {
    if (partner != kNone) return 0;
    return (out == kNone ? 0 : -rise(out, holders_[out] - 1)) + (in == kNone ? 0 : rise(in, holders_[in]));
  }
  Int conflict(int32_t set) override {
    Int total = missing_;
    for (size_t word = 0; word < members_.words; ++word) total += bits_in(changing_by(-1, set, true, word));
    return total;
  }
  Range reach(int32_t set, Side side) override {
    if (side == Side::Both) return reach(set, Side::Loses) + reach(set, Side::Gains);
    Range found{1, -1};
    for (size_t word = 0; word < members_.words; ++word)
      for (Int by = -1; by <= 1; ++by)
        if (changing_by(by, set, side == Side::Loses, word))
          found = {std::min(found.low, by), std::max(found.high, by)};
    return found;
  }
  Range reach_between(int32_t, int32_t) override { return {0, 0}; }
  void toggles(int32_t set, bool members, Range wanted, std::vector<Toggle>& found) override {
    found.clear();
    for (Int by = std::max<Int>(-1, wanted.low); by <= std::min<Int>(1, wanted.high); ++by)
      for (size_t word = 0; word < members_.words; ++word)
        each_bit(changing_by(by, set, members, word), word, [&](int32_t u) { found.push_back({by, u}); });
  }

 private:
  enum Mark { Unheld, Shared, Needed, Barred };

  // From so many holders to one more.
  Int rise(int32_t element, int32_t holders) const {
    return holders > 0 || marks_.has(Barred, element) ? 1 : -Int(marks_.has(Needed, element));
  }
  Word changing_by(Int by, int32_t set, bool members, size_t word) const {
    const Word universe = word + 1 == members_.words ? ~Word(0) >> (-rule.width & 63) : ~Word(0);
    const Word dear = (members ? marks_[Shared][word] : ~marks_[Unheld][word]) | marks_[Barred][word];
    const Word needed = marks_[Needed][word];
    const Word chosen = by == (members ? -1 : 1) ? dear : ~dear & (by == 0 ? ~needed : needed);
    return chosen & (members ? members_[set][word] : ~members_[set][word] & universe);
  }
  Int toggled(int32_t, int32_t element, int32_t step) override {
    const int32_t fewer = (holders_[element] += step) - (step > 0);
    if (fewer < 2) marks_.toggle(fewer == 0 ? Unheld : Shared, element);
    if (fewer == 0 && marks_.has(Needed, element)) missing_ -= step;
    return step * rise(element, fewer);
  }

  std::vector<int32_t> holders_;
  BitRows marks_;
  Int missing_ = 0;
};

class Size final : public Tracker {
 public:
  explicit Size(const SetRule& given) : Tracker(given), excess_(-rule.limit) { penalty = rule.limit; }

  Int change(int32_t, int32_t out, int32_t in, int32_t) override {
    return growing((in != kNone) - (out != kNone));
  }
  Int conflict(int32_t) override { return penalty; }
  Range reach(int32_t, Side side) override {
    const Int by = growing((side != Side::Loses) - (side != Side::Gains));
    return {by, by};
  }

 private:
  Int growing(Int step) const { return std::abs(excess_ + step) - penalty; }
  Int toggled(int32_t, int32_t, int32_t step) override { return std::abs(excess_ += step) - penalty; }

  Int excess_;
};

// max_weighted_sum. The members are also held by falling weight, the order in which they would go.
class Load final : public Tracker {
 public:
  explicit Load(const SetRule& given)
      : Tracker(given), excess_(-rule.limit), rank_(rule.width), ranked_(1, rule.width) {
    std::vector<int32_t> order(rule.width);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](int32_t element) { return rule.weights[element]; });
    for (int32_t element : order) {
      rank_[element] = int32_t(weights_.size());
      weights_.push_back(rule.weights[element]);
    }
  }

  Int change(int32_t, int32_t out, int32_t in, int32_t) override {
    const Int excess =
        excess_ - (out == kNone ? 0 : rule.weights[out]) + (in == kNone ? 0 : rule.weights[in]);
    if (excess <= 0) return -penalty;
    if (penalty == 0) return 1;
    const auto exchange = [&] {
      for (int32_t element : {out, in})
        if (element != kNone) ranked_.toggle(0, rank_[element]);
    };
    exchange();
    const Int after = drops(excess);
    exchange();
    return after - penalty;
  }
  Int conflict(int32_t) override { return penalty; }
  Range reach(int32_t, Side side) override {
    return {-(side != Side::Gains && penalty > 0), side != Side::Loses};
  }

 private:
  Int drops(Int excess) const {
    Int count = 0;
    for (size_t word = 0; excess > 0; ++word)
      for (Word bits = ranked_[0][word]; bits && excess > 0; bits &= bits - 1, ++count)
        excess -= weights_[word * 64 + std::countr_zero(bits)];
    return count;
  }
  Int toggled(int32_t, int32_t element, int32_t step) override {
    ranked_.toggle(0, rank_[element]);
    return drops(excess_ += step * rule.weights[element]) - penalty;
  }

  Int excess_;
  std::vector<int32_t> rank_;
  Values weights_;
  BitRows ranked_;
};

// max_intersect. Each set has a row of bits for the sets that it meets to the limit, and one for beyond.
class Overlap final : public Tracker {
 public:
  explicit Overlap(const SetRule& given)
      : Tracker(given),
        count_(rule.sets.size()),
        shared_(count_ * count_),
        conflicts_(count_),
        holders_(rule.width + 1, count_),
        full_(count_, count_),
        over_(count_, count_) {
    for (size_t set = 0; set < count_ && rule.limit == 0; ++set)
      for (size_t other = 0; other < count_; ++other)
        if (other != set) full_.toggle(set, other);
  }

  // What two sets share is the same after a move between them.
  Int change(int32_t set, int32_t out, int32_t in, int32_t partner) override {
    const Word *leaving = holders_[out + 1], *coming = holders_[in + 1];
    const Int own = side(set, leaving, coming);
    if (partner == kNone) return own;
    return own + side(partner, coming, leaving) - full_.has(set, partner) * ((out != kNone) + (in != kNone));
  }
  Int conflict(int32_t set) override { return conflicts_[set]; }
  void add_conflicts(Int* by_set) override {
    for (size_t set = 0; set < count_; ++set) by_set[rule.sets[set]] += conflicts_[set];
  }
  Range reach(int32_t set, Side side) override {
    return {side == Side::Gains ? 0 : -conflicts_[set], side == Side::Loses ? 0 : kLargest};
  }
  Range reach_between(int32_t set, int32_t partner) override {
    return {-conflicts_[set] - conflicts_[partner], kLargest};
  }

 private:
  Int side(int32_t set, const Word* leaving, const Word* coming) const {
    const Word *full = full_[set], *over = over_[set];
    Int total = 0;
    for (size_t word = 0; word < full_.words; ++word) {
      total += bits_in(coming[word] & ~leaving[word] & full[word]);
      if (over[word]) total -= bits_in(leaving[word] & ~coming[word] & over[word]);
    }
    return total;
  }
  Int toggled(int32_t set, int32_t element, int32_t step) override {
    Int total = 0;
    holders_.toggle(element + 1, set);
    for (size_t word = 0; word < holders_.words; ++word)
      each_bit(holders_[element + 1][word], word, [&](int32_t other) {
        if (other == set) return;
        const Int more = (shared_[std::min(set, other) * count_ + std::max(set, other)] += step) + (step < 0);
        if (more == rule.limit) full_.toggle(set, other), full_.toggle(other, set);
        if (more == rule.limit + 1) over_.toggle(set, other), over_.toggle(other, set);
        if (more > rule.limit) total += step, conflicts_[other] += step;
      });
    conflicts_[set] += total;
    return total;
  }

  size_t count_;
  std::vector<int32_t> shared_;
  Values conflicts_;
  BitRows holders_;  // by element, after an empty row for kNone
  BitRows full_, over_;
};

}  // namespace

void Tracker::add_conflicts(Int* by_set) {
  for (int32_t set = 0; set < int32_t(rule.sets.size()); ++set) by_set[rule.sets[set]] += conflict(set);
}

void Tracker::toggles(int32_t set, bool members, Range wanted, std::vector<Toggle>& found) {
  found.clear();
  const auto consider = [&](int32_t element) {
    const Int by = members ? change(set, element, kNone, kNone) : change(set, kNone, element, kNone);
    if (wanted.holds(by)) found.push_back({by, element});
  };
  if (members) return each_member(set, consider);
  for (int32_t element = 0; element < rule.width; ++element)
    if (!has(set, element)) consider(element);
}

std::unique_ptr<Tracker> Tracker::of(const SetRule& rule) {
  switch (rule.kind) {
    case SetRule::AllDisjoint:
    case SetRule::Partition: return std::make_unique<Cover>(rule);
    case SetRule::Cardinality: return std::make_unique<Size>(rule);
    case SetRule::MaxWeightedSum: return std::make_unique<Load>(rule);
    case SetRule::MaxIntersect: return std::make_unique<Overlap>(rule);
    case SetRule::Formula: break;
  }
  return formula_tracker(rule);
}

}  // namespace noodle
