// A list for each unary resource. With the precedences they make a graph, whose heads are the earliest times.
#pragma once

#include "lists/longest_paths.hpp"
#include "orders/schedules/schedule_order.hpp"

namespace noodle {

class GraphOrder final : public ScheduleOrder {
 public:
  explicit GraphOrder(const ScheduleModel& of);

  bool admits(int32_t list, int32_t element) const override {
    return list == kOut ? schedule_.members[element].idle_mode >= 0 : use_on(list, element) != nullptr;
  }
  bool touches(int32_t element, int32_t next, const Int* values) const override;
  void construct(Random& random) override { dispatch(random, 0); }
  void scramble(Random& random) override { dispatch(random, 1); }
  Price estimate() override;
  double usual_freed() const override { return 4; }
  std::span<const int32_t> near(int32_t element) override;
  void places(int32_t element, std::vector<Place>& found) override;
  bool critical_runs(std::vector<Run>& runs, Random& random) override;

 private:
  // What an element would have, were it not for its list.
  struct Ends {
    Int head, tail;
  };
  // An element's use, with all that an estimate reads of it in one place.
  struct Step {
    Ends ends;
    Int begin, end, version = -1;
    const Use* use;
    int32_t element, kind;
  };

  void arrange(const std::vector<std::pair<Int, int32_t>>& keys) override;
  bool schedule() override;
  void mode_changed(int32_t group) override;
  void insert_cheapest(int32_t element, Random& random) override;

  const Use* use_on(int32_t list, int32_t element) const;
  Int lag(const Use& use, const Use& next) const {
    return use.end - next.begin + schedule_.resources[use.resource].setups.between(use.kind, next.kind);
  }
  void dispatch(Random& random, double noise);
  bool link();
  void link(int32_t list);
  Ends ends_of(int32_t element, const Use& use);
  const Step& step_of(int32_t element);
  bool may_reach(int32_t from, int32_t to) const;
  bool may_close_cycle(int32_t element, int32_t previous, int32_t next) const;
  Int estimate(const Lists::Draft& draft);
  void add_critical_path(Random& random);
  Int deadline_of(int32_t moment) const;
  void find_latest();
  Int latest_of(const Use& use);

  std::optional<LongestPaths> paths_;
  std::vector<std::pair<int32_t, int32_t>> slots_, own_slots_;  // in and out: of each precedence; and element
  std::vector<std::vector<int32_t>> entering_, leaving_, elements_at_;  // for each moment
  std::vector<std::vector<const Precedence*>> deadlines_of_;            // each moment
  Values latest_;                 // of each moment, that make nothing late or later
  Values least_lags_;             // out of each moment
  std::vector<const Use*> uses_;  // of each element, as it is linked
  std::vector<int32_t> loaded_modes_;
  Values longest_lags_;  // on each list whose set-up times come from disjunctions, or else 0
  Changed unlinked_;

  std::vector<Step> linked_, steps_;  // of each element; and along the draft that was last estimated
  size_t step_count_ = 0;
  Int paths_version_ = 0, tailed_version_ = -1;
  std::vector<Run> runs_;
  Int runs_version_ = -1, runs_uses_ = 0;
  std::vector<int32_t> near_;
  Values near_times_;
};

}  // namespace noodle
