// Who spent the effort of a search, and who earned its improvements.
#pragma once

#include <map>
#include <string>

#include "common/integers.hpp"

namespace noodle {

// A component of the portfolio, and the operator that it ran; or none, if its moves are its own.
using Earner = std::pair<std::string, std::string>;

// How far the best configuration's violation and objective fell.
struct Gain {
  double violation = 0, objective = 0;
};
using Gains = std::map<Earner, Gain>;

class Ledger {
 public:
  int open(const Earner& earner) {
    const auto [known, fresh] = numbers_.try_emplace(earner, int(accounts_.size()));
    if (fresh) accounts_.push_back({earner});
    return known->second;
  }

  int current() const { return current_; }
  // The effort from `now` on is this account's.
  void work_on(int account, Int now) {
    if (current_ >= 0) accounts_[current_].effort += now - since_;
    current_ = account;
    since_ = now;
  }
  Int effort(int account) const { return accounts_[account].effort; }

  // Shares the time since the last call among the accounts, by the effort of each since then.
  void share_time(double now) {
    Int total = 0;
    for (const Account& account : accounts_) total += account.effort - account.timed;
    for (Account& account : accounts_)
      if (total > 0)
        account.seconds += (now - timed_at_) * double(account.effort - account.timed) / double(total),
            account.timed = account.effort;
    timed_at_ = now;
  }

  // A new best is earned by the downhill moves since the last one, each by how far it went down.
  void note_fall(int account, double fall) { accounts_[account].fall += fall, fall_ += fall; }
  void forget_falls() {
    for (Account& account : accounts_) account.fall = 0;
    fall_ = 0;
  }
  void share_out(Gain gain) {
    if (fall_ == 0) note_fall(current_, 1);
    for (Account& account : accounts_) {
      account.gain.violation += gain.violation * account.fall / fall_;
      account.gain.objective += gain.objective * account.fall / fall_;
    }
    forget_falls();
  }

  // A best configuration from another search brings the gains that led to it.
  void inherit(const Gains& gains) {
    for (Account& account : accounts_) account.gain = {};
    for (const auto& [earner, gain] : gains) accounts_[open(earner)].gain = gain;
  }
  Gains gains() const {
    Gains all;
    for (const Account& account : accounts_) all[account.earner] = account.gain;
    return all;
  }

  struct Account {
    Earner earner;
    Int effort = 0;
    Gain gain;
    double fall = 0, seconds = 0;
    Int timed = 0;
  };
  const std::vector<Account>& accounts() const { return accounts_; }

 private:
  std::vector<Account> accounts_;
  std::map<Earner, int> numbers_;
  int current_ = -1;
  Int since_ = 0;
  double fall_ = 0, timed_at_ = 0;
};

}  // namespace noodle
