// The elementary moves: five on sets, and two on integers.
#pragma once

#include "evaluation/sets/tracker.hpp"

namespace noodle {

// The element `out` leaves the set `from` for `to`, and `in` comes back; what a kind lacks is kNone.
// Elements are offsets in the universe. For Assign, `in` is the new value's offset in the domain.
struct ElementaryMove {
  enum Kind : uint8_t { Add, Drop, Flip, Transfer, Swap, Assign, Exchange };
  Kind kind;
  int32_t from, to = kNone, out = kNone;
  Int in = kNone;

  bool on_sets() const { return kind < Assign; }
  bool has_to() const { return kind == Transfer || kind == Swap || kind == Exchange; }
  bool has_out() const { return kind != Add && on_sets(); }
  bool has_in() const { return kind == Add || kind == Flip || kind == Swap || kind == Assign; }
  bool complete() const {
    return has_to() == (to != kNone) && has_out() == (out != kNone) && has_in() == (in != kNone);
  }
};

// The changes in penalty that make each of a constraint's three neighbourhoods.
constexpr Range kDecreasing{-kLargest, -1}, kPreserving{0, 0}, kIncreasing{1, kLargest};

}  // namespace noodle
