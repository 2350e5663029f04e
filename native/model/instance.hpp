#pragma once

#include <atomic>
#include <mutex>

#include "model/arcs.hpp"

namespace noodle {

// A network with its arcs, which are worked out when an operator first needs them.
class Instance {
 public:
  explicit Instance(Network ground) : network(std::move(ground)), arcs_(network.types.size()) {}

  const Arcs& arcs(int type) const {
    const std::lock_guard lock(mutex_);
    if (!arcs_.at(type)) arcs_[type] = std::make_unique<Arcs>(network, type);
    return *arcs_[type];
  }

  const Network network;
  const uint64_t serial = ++made_;  // unlike its address, never given to another

 private:
  static inline std::atomic<uint64_t> made_ = 0;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Arcs>> arcs_;
};

}  // namespace noodle
