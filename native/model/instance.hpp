#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <typeindex>

#include "model/arcs.hpp"
#include "model/presolve/implied.hpp"

namespace noodle {

// A network, with what is worked out from it when first needed.
class Instance {
 public:
  explicit Instance(Network ground)
      : network(std::move(ground)), original(*this), arcs_(network.types.size()) {}
  // The presolved form of another, which must outlive it.
  Instance(Network presolved, const Instance& of) : network(std::move(presolved)), original(of) {}

  const Arcs& arcs(int type) const {
    const std::lock_guard lock(original.mutex_);
    auto& held = original.arcs_.at(type);
    if (!held) held = std::make_unique<Arcs>(original.network, type);
    return *held;
  }
  // Of the original's nodes.
  const Implied& implied() const {
    const std::lock_guard lock(original.mutex_);
    if (!original.implied_) original.implied_ = std::make_unique<Implied>(original.network);
    return *original.implied_;
  }

  // Whatever a later layer finds in this network. `Found` is made from the instance, once.
  template <class Found>
  const Found& found() const {
    const std::lock_guard lock(found_mutex_);
    if (!found_.contains(typeid(Found))) found_.emplace(typeid(Found), std::make_shared<Found>(*this));
    return *static_cast<const Found*>(found_.at(typeid(Found)).get());
  }

  const Network network;
  const Instance& original;
  const uint64_t serial = ++made_;  // unlike its address, never given to another

 private:
  static inline std::atomic<uint64_t> made_ = 0;
  mutable std::mutex mutex_;
  mutable std::recursive_mutex found_mutex_;
  mutable std::map<std::type_index, std::shared_ptr<const void>> found_;
  mutable std::vector<std::unique_ptr<Arcs>> arcs_;
  mutable std::unique_ptr<Implied> implied_;
};

// Narrows domains and defines decisions. Each solution has one in the result that is no worse, and each
// solution of the result is one of the original. Null if there is nothing to change.
std::unique_ptr<Instance> presolve(const Instance& instance, const std::vector<int>& kept);

}  // namespace noodle
