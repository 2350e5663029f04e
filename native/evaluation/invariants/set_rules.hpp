// The constraints on sets. Each has a tracker, which constraint-directed search asks directly.
#pragma once

#include "evaluation/invariant.hpp"
#include "evaluation/sets/penalties.hpp"
#include "evaluation/sets/tracker.hpp"

namespace noodle {

class SetRules final : public Invariant {
 public:
  SetRules(const Network& network, const Int* values);

  static constexpr auto evaluate = set_penalty;
  static constexpr auto bound = set_penalty_bound;
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Delta; }

  Tracker& tracker(int32_t rule) const { return *trackers_[rule]; }

  void reset(const Node& node) override;
  Int delta(const Edge& edge, Int before, Int after, Int& work) override;
  void commit() override { trail_.clear(); }
  void rollback(Int& work) override;
  void blame(const Node& node, std::vector<int32_t>& inputs) const override;
  int32_t blame_one(const Node& node, Random& random) const override;
  Int conflict(int32_t id, int32_t variable, const Mention&) const override;

 private:
  Int toggle(const Edge& cell);

  std::vector<std::unique_ptr<Tracker>> trackers_;
  std::vector<const Edge*> trail_;
};

}  // namespace noodle
