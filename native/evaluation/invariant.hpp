// One kind of node: how it is evaluated afresh, how it follows a change, and what it blames.
#pragma once

#include "common/random.hpp"
#include "evaluation/aimer.hpp"
#include "model/arcs.hpp"
#include "model/encoder.hpp"
#include "model/operation.hpp"
#include "model/propagator.hpp"

namespace noodle {

// A kind derives from this, adds the static functions `evaluate` and `bound` of an Operation, and
// hands itself to define_invariant(). That is enough for one that is recomputed when an input changes.
//
// Each evaluator has one object for each kind, which holds whatever all its nodes remember.
class Invariant {
 public:
  Invariant(const Network& network, const Int* values) : network_(network), values_(values) {}
  virtual ~Invariant() = default;

  // A kind that gives Edge::Delta here overrides the next four.
  static Edge::Kind listens(const Network&, const Node&) { return Edge::Recompute; }

  // The rest of an Operation. Without the first two, presolve learns less. Without the others, CP-SAT is
  // not told of the constraints that read the node, and its answers may then be turned down.
  static void narrow(Propagator&, const Node&, Range) {}
  static Slope slope(const Network&, const Node&, int32_t) { return Either; }
  static Affine encode(Encoder&, int32_t) { throw Encoder::Unsupported(); }
  static bool enforce(Encoder&, const Node&, Range) { return false; }

  // Makes what is remembered of a node agree with its inputs.
  virtual void reset(const Node&) {}
  // How much the value of the edge's node changes as that input does. Other inputs may have changed
  // already, with their own calls still to come. Adds to `work` what it did beyond a few steps.
  virtual Int delta(const Edge&, Int /* before */, Int /* after */, Int& /* work */) { return 0; }
  // Keep, or take back, every delta since either was last called.
  virtual void commit() {}
  virtual void rollback(Int& /* work */) {}

  // Appends the inputs that the value now depends on. A constraint may leave out any input that
  // cannot lower its violation.
  virtual void blame(const Node& node, std::vector<int32_t>& inputs) const;
  // One of those at random, or -1. It should not take time in proportion to their number.
  virtual int32_t blame_one(const Node& node, Random& random) const;

  // Passes on a wish for the value, which is `now`, to lie in `wanted`. By default a blamed input changes.
  virtual bool aim(const Node& node, Int now, Range wanted, Aimer& aimer) const;

  // For the node of a constraint: its part in the conflict of a variable that it mentions.
  virtual Int conflict(int32_t id, int32_t /* variable */, const Mention&) const { return values_[id]; }
  // For the same: how many of its parts are broken, and how many it has.
  virtual std::pair<Int, Int> broken_parts(int32_t id) const { return {values_[id] > 0, 1}; }

 protected:
  const Network& network_;
  const Int* const values_;  // of every node
};

using InvariantFactory = std::unique_ptr<Invariant> (*)(const Network&, const Int* values);
inline std::array<InvariantFactory, kMostOps> invariant_factories;

Op unnamed_op();

// Gives the `op` for the nodes of this kind.
template <class Kind>
Op define_invariant(const char* name, Op op = unnamed_op()) {
  operations[size_t(op)] = {name,         Kind::evaluate, Kind::bound,   Kind::listens,
                            Kind::narrow, Kind::encode,   Kind::enforce, Kind::slope};
  invariant_factories[size_t(op)] = [](const Network& network, const Int* values) {
    return std::unique_ptr<Invariant>(new Kind(network, values));
  };
  return op;
}

}  // namespace noodle
