// The values of nodes that nothing in the model reads, and that the evaluator therefore leaves out.
#pragma once

#include "model/network.hpp"

namespace noodle {

class OnDemand {
 public:
  explicit OnDemand(const Network& network);

  bool is_live(int32_t node) const { return stamps_[node] == kLive; }
  // `live` holds the evaluator's values. What is worked out is remembered until forget().
  Int value(int32_t node, const Int* live) {
    return is_live(node) ? live[node] : stamps_[node] == stamp_ ? values_[node] : worked_out(node, live);
  }
  void forget() { ++stamp_; }

  Int work = 0;  // inputs looked at so far

 private:
  static constexpr Int kLive = -1;
  Int worked_out(int32_t node, const Int* live);

  const Network& network_;
  Values values_, stamps_;
  Int stamp_ = 1;
  std::vector<int32_t> pending_;
};

}  // namespace noodle
