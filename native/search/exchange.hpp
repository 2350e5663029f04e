// Where searches that run side by side share their best configurations.
#pragma once

#include <condition_variable>
#include <mutex>

#include "search/search_state.hpp"

namespace noodle {

struct Incumbent {
  Standing standing;
  Values values;
  Gains gains;
};

// Job 0 leads. In lockstep every job waits for the others at each meeting, so that what it hears there
// depends on no clock.
class Exchange {
 public:
  struct News {
    std::shared_ptr<const Incumbent> best;
    double progress = 0;  // the leader's
    bool over = false;
  };

  Exchange(int jobs, bool lockstep) : lockstep_(lockstep), present_(jobs), bests_(jobs), left_(jobs) {}

  // `own` is null if it has not changed.
  News meet(int job, std::shared_ptr<const Incumbent> own, double progress) {
    std::unique_lock lock(mutex_);
    if (own) bests_.at(job) = std::move(own);
    if (job == 0) progress_ = progress;
    if (!lockstep_) return latest();
    const Int meeting = meetings_;
    ++arrived_;
    close_if_full();
    closed_.wait(lock, [&] { return meetings_ != meeting; });
    return agreed_;
  }

  // Each job must leave, whatever ends it. Only the first call counts.
  void leave(int job, std::shared_ptr<const Incumbent> own, bool ends_all) {
    const std::lock_guard lock(mutex_);
    if (std::exchange(left_.at(job), 1)) return;
    if (own) bests_[job] = std::move(own);
    over_ |= ends_all;
    --present_;
    close_if_full();
  }

 private:
  News latest() const {
    News news{nullptr, progress_, over_};
    for (const auto& best : bests_)
      if (best && (!news.best || best->standing < news.best->standing)) news.best = best;
    return news;
  }

  void close_if_full() {
    if (arrived_ < present_) return;
    agreed_ = latest();
    arrived_ = 0;
    ++meetings_;
    closed_.notify_all();
  }

  const bool lockstep_;
  std::mutex mutex_;
  std::condition_variable closed_;
  int present_, arrived_ = 0;
  Int meetings_ = 0;
  std::vector<std::shared_ptr<const Incumbent>> bests_;
  std::vector<char> left_;
  double progress_ = 0;
  bool over_ = false;
  News agreed_;
};

}  // namespace noodle
