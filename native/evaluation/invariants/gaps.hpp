// What the invariants on two values share: that a - b lies in a range.
#pragma once

#include "evaluation/invariant.hpp"

namespace noodle {

inline Range negated(Range range) { return {-range.high, -range.low}; }

// An end of the gap at ±kLargest stands for no bound.
inline Range shifted(Range by, Range gap) {
  return {gap.low == -kLargest ? -kLargest : by.low + gap.low,
          gap.high == kLargest ? kLargest : by.high + gap.high};
}

inline void narrow_gap(Propagator& p, int32_t a, int32_t b, Range gap) {
  p.restrict(a, shifted(p[b], gap));
  p.restrict(b, shifted(p[a], negated(gap)));
}

inline void require_gap(Encoder& e, int32_t a, int32_t b, Range gap) {
  if (e.reach[b].fixed())
    e.require(a, shifted(e.reach[b], gap));
  else if (e.reach[a].fixed())
    e.require(b, shifted(e.reach[a], negated(gap)));
  else
    e.linear(e.value(a) - e.value(b), gap);
}

}  // namespace noodle
