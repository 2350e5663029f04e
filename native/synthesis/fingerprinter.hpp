// Runs operators on a fixed set of configurations, and describes what they do there.
#pragma once

#include <memory>

#include "common/flag.hpp"
#include "operators/machine.hpp"

namespace noodle {

struct Sample {
  const Instance* instance;
  Values values;
};

// The first of the types that the evaluator shows violated, or -1.
inline int first_broken(const Evaluator& evaluator, const std::vector<int>& types) {
  for (int type : types)
    if (evaluator.violation(type) > 0) return type;
  return -1;
}

struct Behaviour {
  uint64_t fingerprint = 0;  // of the set of neighbours of each sample; 0 if there are none at all
  Int steps = 0;
  bool keeps = true;  // within the budget, and without breaking a kept type
};

class Fingerprinter {
 public:
  Fingerprinter(const std::vector<Sample>& samples, std::vector<int> kept, Int step_budget);

  // For each sample: neighbours, distinct ones, the mean and deviation of the share of variables changed,
  // and then each type's least and greatest satisfied share. All are 0 if the budget ever runs out.
  size_t columns() const { return 4 + 2 * types_; }
  Behaviour measure(const Operator& op, double* rows);
  // Gives up at the first neighbour that breaks a kept type, or if the first two samples have none.
  Behaviour screen(const Operator& op);

  // Opens the operator on one sample.
  Machine& open(const Operator& op, size_t sample);
  const Int* registers() const { return program_.registers.data(); }
  size_t size() const { return benches_.size(); }
  Int effort() const;

 private:
  // A set of hashes that is quick to empty.
  class Seen {
   public:
    bool insert(uint64_t hash);
    void clear();

   private:
    std::vector<uint64_t> table_;
    std::vector<size_t> places_;
  };

  const double* satisfied_shares(size_t sample, uint64_t effect);
  // Adds the pending move to a behaviour, and gives each type's satisfied share after it.
  const double* absorb(Behaviour& behaviour, size_t sample);

  std::vector<std::unique_ptr<Workbench>> benches_;
  std::vector<int> kept_;
  Int step_budget_, compiled_ = 0;
  size_t types_;
  Program program_;
  std::vector<uint64_t> identities_;
  Seen moves_, effects_;
};

}  // namespace noodle
