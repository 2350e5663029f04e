#include "search/mender.hpp"
#include "search/repairers/integers.hpp"

namespace noodle {
namespace {

constexpr Int kMostValues = 32;
constexpr int kMostSweeps = 3;

class GreedyRepairer final : public Repairer {
 public:
  explicit GreedyRepairer(SearchState& search) : search_(search), state_(search.state), mender_(search) {}

  bool refill(std::vector<int32_t>& freed) override {
    const Standing before = search_.current().standing();
    mender_.goal = -kLargest;
    mender_.weights.back() = 0.01 / search_.typical_change();
    for (int32_t variable : freed) state_.write(variable, any_value(variable));
    bool improved = true;
    for (int sweep = 0; sweep < kMostSweeps && std::exchange(improved, false); ++sweep) {
      search_.random.shuffle(freed);
      for (int32_t variable : freed) improved |= !search_.finished() && improve(variable);
    }
    was_thorough = search_.evaluate().standing() <= before;
    return true;
  }

 private:
  Int any_value(int32_t variable) {
    return search_.network.nth_value(variable,
                                     Int(search_.random.below(search_.network.domain_size(variable))));
  }

  bool improve(int32_t variable) {
    state_.hold();
    const Int size = search_.network.domain_size(variable), held = state_.values()[variable];
    const size_t mark = state_.writes();
    Int best = held;
    double least = 0;
    for (Int i = 0; i < std::min(size, kMostValues); ++i, state_.undo_writes(mark)) {
      const Int value = size <= kMostValues ? search_.network.nth_value(variable, i)
                        : i == 0            ? state_.value_at(variable, 0)
                                            : any_value(variable);
      state_.write(variable, value);
      if (const double rise = mender_.rise(); rise < least) least = rise, best = value;
    }
    state_.write(variable, best);
    return best != held;
  }

  SearchState& search_;
  State& state_;
  Mender mender_;
};

}  // namespace

std::unique_ptr<Repairer> greedy_repairer(SearchState& search) {
  return std::make_unique<GreedyRepairer>(search);
}

}  // namespace noodle
