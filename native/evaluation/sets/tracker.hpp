// The incremental state of one constraint on sets. A set is known by its index in the rule, and an
// element by its offset in the universe.
#pragma once

#include <algorithm>
#include <bit>

#include "model/network.hpp"

namespace noodle {

constexpr int32_t kNone = -1;
using Word = uint64_t;

class BitRows {
 public:
  BitRows(size_t rows, size_t width) : words((width + 63) / 64), bits_(rows * words) {}
  const Word* operator[](size_t row) const { return bits_.data() + row * words; }
  bool has(size_t row, size_t bit) const { return (*this)[row][bit / 64] >> bit % 64 & 1; }
  void toggle(size_t row, size_t bit) { bits_[row * words + bit / 64] ^= Word(1) << bit % 64; }

  const size_t words;

 private:
  std::vector<Word> bits_;
};

template <class Visit>
void each_bit(Word bits, size_t word, Visit visit) {
  for (; bits; bits &= bits - 1) visit(int32_t(word * 64 + std::countr_zero(bits)));
}

// What a move does to one set: it loses a member, gains one, or both.
enum class Side : uint8_t { Loses, Gains, Both };

// An element, and the change in penalty if it alone enters or leaves.
struct Toggle {
  Int change;
  int32_t element;
};

class Tracker {
 public:
  // All sets start empty.
  static std::unique_ptr<Tracker> of(const SetRule& rule);
  virtual ~Tracker() = default;

  bool has(int32_t set, int32_t element) const { return members_.has(set, element); }
  template <class Visit>
  void each_member(int32_t set, Visit visit) const {
    for (size_t word = 0; word < members_.words; ++word) each_bit(members_[set][word], word, visit);
  }
  // Adds the element or drops it, and gives the change in penalty.
  Int toggle(int32_t set, int32_t element) {
    members_.toggle(set, element);
    const Int change = toggled(set, element, has(set, element) ? 1 : -1);
    penalty += change;
    return change;
  }

  // The change in penalty if `out` leaves the set for `partner` and `in` comes back. Each may be kNone.
  virtual Int change(int32_t set, int32_t out, int32_t in, int32_t partner) = 0;
  virtual Int conflict(int32_t set) = 0;
  virtual void add_conflicts(Int* by_set);
  // Bounds on change(), for moves on the set alone and for those between two of the rule's sets.
  virtual Range reach(int32_t set, Side side) = 0;
  virtual Range reach_between(int32_t, int32_t) { return {-penalty, kLargest}; }
  // Lists the members, or the others, whose toggling changes the penalty by an amount in `wanted`.
  virtual void toggles(int32_t set, bool members, Range wanted, std::vector<Toggle>& found);

  const SetRule& rule;
  Int penalty = 0;
  bool by_element = false;  // the changes at different elements add up

 protected:
  explicit Tracker(const SetRule& given) : rule(given), members_(given.sets.size(), given.width) {}
  virtual Int toggled(int32_t set, int32_t element, int32_t step) = 0;

  BitRows members_;
};

std::unique_ptr<Tracker> formula_tracker(const SetRule& rule);

}  // namespace noodle
