// The engine's integers, and ranges of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace noodle {

using Int = int64_t;
using Wide = __int128_t;
using Values = std::vector<Int>;

// No expression may exceed this, which leaves room for differences and running sums in 64 bits.
constexpr Int kLargest = Int(1) << 61;
constexpr Int kUnlimited = std::numeric_limits<Int>::max() / 2;

struct Range {
  Int low = 0, high = -1;
  Int size() const { return high < low ? 0 : high - low + 1; }
  bool holds(Int x) const { return low <= x && x <= high; }
  bool fixed() const { return low == high; }
  Int magnitude() const { return std::max(std::abs(low), std::abs(high)); }
  bool covers(Range other) const { return low <= other.low && other.high <= high; }
  Int nearest(Int x) const { return std::max(low, std::min(high, x)); }
  bool operator==(const Range&) const = default;
  Range operator+(Range other) const { return {low + other.low, high + other.high}; }
};

constexpr Range kAnything{-kLargest, kLargest};
inline Range at_most(Int high) { return {-kLargest, high}; }
inline Range at_least(Int low) { return {low, kLargest}; }
inline Range exactly(Int value) { return {value, value}; }

constexpr Range kOverflow{-kLargest - 1, kLargest + 1};

inline Range range_or_overflow(Wide low, Wide high) {
  return low < -kLargest || high > kLargest ? kOverflow : Range{Int(low), Int(high)};
}
inline Range hull(Range x, Range y) {
  if (x.size() == 0 || y.size() == 0) return x.size() == 0 ? y : x;
  return {std::min(x.low, y.low), std::max(x.high, y.high)};
}
inline Range overlap(Range x, Range y) { return {std::max(x.low, y.low), std::min(x.high, y.high)}; }
inline Range capped(Range range, Int magnitude) {
  return {std::clamp(range.low, -magnitude, magnitude), std::clamp(range.high, -magnitude, magnitude)};
}

inline Int floor_divide(Int a, Int b) { return b == 0 ? 0 : a / b - (a % b != 0 && (a < 0) != (b < 0)); }
inline Int ceiling_divide(Int a, Int b) { return -floor_divide(-a, b); }
inline Int floor_modulo(Int a, Int b) { return b == 0 ? 0 : a - floor_divide(a, b) * b; }
// The numbers whose multiple by `weight` lies in the range.
inline Range divided(Range range, Int weight) {
  if (weight == 1) return range;
  if (weight < 0) range = {range.high, range.low};
  return {ceiling_divide(range.low, weight), floor_divide(range.high, weight)};
}
inline Int outside(Int x, Int least, Int most) {
  return std::max<Int>(0, least - x) + std::max<Int>(0, x - most);
}

}  // namespace noodle
