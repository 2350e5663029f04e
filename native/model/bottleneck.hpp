// Recognises an objective that is mostly decided by the worst of many terms.
#pragma once

#include "model/network.hpp"

namespace noodle {

struct Bottleneck {
  std::vector<int32_t> terms;
  Int sign = 1;  // times a term, it is better the lower it is
};

std::optional<Bottleneck> find_bottleneck(const Network& network);

}  // namespace noodle
