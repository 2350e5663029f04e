// The moves of some NoodleQL operators, run as they are written. Option: `mends`.
#pragma once

#include "search/mender.hpp"
#include "search/neighbourhood.hpp"

namespace noodle {

class Operators : public Neighbourhood {
 public:
  Operators(SearchState& search, const Member& member);

  void enter() override;
  bool sample() override;
  void open(int32_t focus) override;
  bool next() override;
  bool steerable() const override { return steerable_; }
  double breadth() const override { return breadth_; }

 protected:
  void accepting(double fall) override;
  Mender& mender() { return mender_ ? *mender_ : mender_.emplace(search_); }

 private:
  struct Entry {
    Program program;
    int account = -1;
    // Its share of the samples, which follows its recent successes for the effort.
    double share = 0, successes = 0, effort = 1, samples = 1;
    Int effort_seen = 0;
  };

  void calibrate();
  void share_out();
  int32_t focus();
  bool open_from(size_t entry);
  bool complete();

  const Member& member_;
  Machine& machine_;
  std::vector<Entry> entries_;
  std::optional<std::optional<Int>> compiled_under_;  // a ceiling, or none
  std::optional<Mender> mender_;
  const bool mends_;  // moves that break a kept type
  bool steerable_ = false;
  double breadth_ = 1;

  Entry* sampled_ = nullptr;
  Int samples_ = 0;
  int32_t sampled_focus_ = -1, focus_uses_ = 0;

  size_t listing_ = 0;
  int32_t listed_focus_ = kAll;
};

}  // namespace noodle
