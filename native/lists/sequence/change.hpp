// Updates to a sequence in symbolic form.
#pragma once

#include <cstdint>

namespace noodle::sequence {

using Index = int32_t;
using Value = int64_t;

constexpr Index kAbsent = -1;
constexpr Index kMaxSize = 500'000'000;

// Positions are those before the change.
struct Change {
  enum class Kind : uint8_t { Insert, Remove, Move };

  Kind kind;
  bool flip;
  Index first, last, after;
  Value value;

  static Change insert(Index at, Value value) { return {Kind::Insert, false, at, at, at - 1, value}; }
  static Change remove(Index at) { return {Kind::Remove, false, at, at, at - 1, 0}; }
  // `after` lies outside first..last: -1 is the front, and first - 1 leaves the segment in place.
  static Change move(Index first, Index last, Index after, bool flip) {
    return {Kind::Move, flip, first, last, after, 0};
  }

  Index growth() const { return kind == Kind::Insert ? 1 : kind == Kind::Remove ? -1 : 0; }

  // The same change as it looks from the other end of a sequence of `size` values.
  Change mirrored(Index size) const {
    if (kind == Kind::Insert) return insert(size - first, value);
    if (kind == Kind::Remove) return remove(size - 1 - first);
    const Index target = after == first - 1 ? last : after;
    return move(size - 1 - last, size - 1 - first, size - 2 - target, flip);
  }
};

}  // namespace noodle::sequence
