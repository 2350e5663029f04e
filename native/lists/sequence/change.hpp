// Updates to a sequence in symbolic form, and the affine maps of positions that they imply.
#pragma once

#include <algorithm>
#include <cstdint>

namespace noodle::sequence {

using Index = int32_t;
using Value = int64_t;

constexpr Index kAbsent = -1;
constexpr Index kMaxSize = 500'000'000;
constexpr Index kBeyondAll = 1 << 30;

// Sends `from + i` to `to + step * i`, for i below `length`. The step is 1 or -1.
struct Piece {
  Index from, to, length, step;

  Index end() const { return from + length; }
  bool holds(Index x) const { return from <= x && x < end(); }
  Index operator()(Index x) const { return to + step * (x - from); }

  // The longest piece round x that does this piece and then `next`, which holds the image of x.
  Piece then(const Piece& next, Index x) const {
    const Index y = (*this)(x), below = y - next.from, above = next.end() - 1 - y;
    const Index back = std::min(x - from, step > 0 ? below : above);
    const Index ahead = std::min(end() - 1 - x, step > 0 ? above : below);
    return {x - back, next((*this)(x - back)), back + ahead + 1, step * next.step};
  }
};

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
  bool inserts(Index position) const { return kind == Kind::Insert && position == first; }
  bool removes(Index position) const { return kind == Kind::Remove && position == first; }

  // Restores the positions, though not a removed value.
  Change inverse() const {
    if (kind != Kind::Move) return kind == Kind::Insert ? remove(first) : insert(first, 0);
    const Index length = last - first + 1;
    return after < first ? move(after + 1, after + length, last, flip)
                         : move(after - length + 1, after, first - 1, flip);
  }

  // The same change as it looks from the other end of a sequence of `size` values.
  Change mirrored(Index size) const {
    if (kind == Kind::Insert) return insert(size - first, value);
    if (kind == Kind::Remove) return remove(size - 1 - first);
    const Index target = after == first - 1 ? last : after;
    return move(size - 1 - last, size - 1 - first, size - 2 - target, flip);
  }

  // Where a position that is not removed goes, with those round it that go along.
  Piece destination(Index position) const {
    if (kind != Kind::Move) {
      if (position < first) return shifted(0, first, 0);
      return shifted(first + (kind == Kind::Remove), kBeyondAll, growth());
    }
    const Index low = std::min(first, after + 1), high = std::max(last, after), length = last - first + 1;
    if (position < low) return shifted(0, low, 0);
    if (position > high) return shifted(high + 1, kBeyondAll, 0);
    if (position < first) return shifted(low, first, length);
    if (position > last) return shifted(last + 1, high + 1, -length);
    const Index start = after < first ? low : high - length + 1;
    return flip ? Piece{first, start + length - 1, length, -1} : Piece{first, start, length, 1};
  }

 private:
  static Piece shifted(Index from, Index end, Index by) { return {from, from + by, end - from, 1}; }
};

}  // namespace noodle::sequence
