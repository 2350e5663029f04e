// The heads and tails of a ladder, and insertion by them.
#include "orders/positions/ladder.hpp"
#include "orders/reducer.hpp"

namespace noodle {
namespace {

class LadderOrder final : public Order {
 public:
  explicit LadderOrder(const LadderModel& of)
      : Order(of, of.network),
        ladder_(of),
        n_(of.layout.size),
        width_(of.width()),
        heads_((n_ + 1) * width_),
        tails_(heads_.size(), kNever / 2),
        trial_(2 * width_) {
    tails_[of.result] = 0;
    if (of.is_plain) std::fill_n(tails_.begin(), of.result, 0);
  }

  bool load(const Int* values) override {
    std::vector<Lists::List> found;
    std::vector<int32_t> ends;
    return ladder_.layout.read(values, found, ends) && (lists.assign_all(found), true);
  }
  int32_t variable_of(int32_t element, const Int*) const override {
    return ladder_.layout.first + lists.place(element).position;
  }
  bool write_edited(State& state) override { return write(state), true; }
  void write(State& state) override {
    each_value([&](int32_t variable, Int value) { state.write(variable, value); });
  }

  Price price() override { return residual_price() + Price{0, length()}; }
  Price estimate() override { return {0, length() + ladder_.constant}; }
  double usual_freed() const override { return 3; }

  // The longest first (Nawaz, Enscore and Ham, 1983).
  void construct(Random& random) override {
    std::vector<std::pair<Int, int32_t>> all;
    for (int32_t element = 0; element < n_; ++element) {
      std::ranges::fill(trial_, 0);
      ladder_.climb(element, &trial_[width_]);
      all.emplace_back(-trial_[width_ + ladder_.result], element);
    }
    std::ranges::sort(all);
    lists.assign(0, {});
    for (const auto& [key, element] : all) insert_cheapest(element, random);
  }

  // Each element goes to its best place in turn, until none gains.
  void polish(Random& random, const std::function<bool()>& is_late) override {
    std::vector<int32_t> all = lists.all()[0];
    random.shuffle(all);
    Int least = length();
    for (size_t turn = 0, idle = 0; idle < all.size() && !is_late(); ++turn) {
      lists.erase(all[turn % all.size()]);
      insert_cheapest(all[turn % all.size()], random);
      idle = last_length_ < least ? 0 : idle + 1;
      least = std::min(least, last_length_);
    }
    is_careful_ |= residual_price().violation > 0;
  }

 private:
  template <class Visit>
  void each_value(Visit visit) {
    lists.lay_out();
    int32_t variable = ladder_.layout.first;
    for (int32_t element : lists[0]) visit(variable++, ladder_.layout.low + element);
    for (int32_t element = 0; element < n_ && lists.size(0) < n_; ++element)
      if (lists.place(element).list == kOut) visit(variable++, ladder_.layout.low + element);
  }

  Price residual_price() {
    if (!model.residual->is_empty())
      each_value([&](int32_t variable, Int value) { residual_->set(variable, value); });
    const Price price = residual_->price(true);
    nanoseconds += 10 * residual_->take_work();
    return price;
  }

  // Rows of heads count from the front, and of tails from the back. Those of an unchanged end still hold.
  void climb_heads() {
    const Lists::List& order = lists.all()[0];
    size_t at = std::ranges::mismatch(order, headed_).in1 - order.begin();
    nanoseconds += Int(order.size() - at) * width_ + 20;
    for (; at < order.size(); ++at) ladder_.climb(order[at], &heads_[(at + 1) * width_]);
    headed_ = order;
  }

  void climb_tails() {
    const Lists::List& order = lists[0];
    size_t at =
        std::mismatch(order.rbegin(), order.rend(), tailed_.rbegin(), tailed_.rend()).first - order.rbegin();
    nanoseconds += Int(order.size() - at) * width_ + 20;
    for (; at < order.size(); ++at) descend(order[order.size() - 1 - at], &tails_[at * width_]);
    tailed_ = order;
  }

  // From the longest paths onwards from each slot of a row, to those from the row before it.
  void descend(int32_t element, Int* row) {
    const Int* lag = &ladder_.lags[(element + 1) * 2 * (width_ - 1) - 2];
    if (ladder_.is_plain) {
      Int last = kNever / 2;
      for (int32_t slot = width_ - 1; slot > 0; --slot, lag -= 2)
        row[width_ + slot] = last = std::max(last, row[slot]) + *lag;
      return;
    }
    Int* const own = &trial_[width_];
    std::fill_n(trial_.begin(), width_, kNever / 2), std::copy_n(row, width_, own);
    for (int32_t slot = width_ - 1; slot > 0; --slot, lag -= 2) {
      const auto [a, b] = ladder_.gates[slot - 1];
      own[a] = std::max(own[a], own[slot] + lag[0]), own[b] = std::max(own[b], own[slot] + lag[1]);
    }
    trial_[0] = own[0];
    std::copy_n(trial_.begin(), width_, row + width_);
  }

  Int length() { return climb_heads(), heads_[lists.size(0) * width_ + ladder_.result]; }

  // With the element at this position; but it stops at any value past the limit.
  Int length_with(int32_t element, int32_t position, Int limit) {
    const Int *head = &heads_[position * width_], *tail = &tails_[(lists.size(0) - position) * width_];
    Int longest = 0;
    if (ladder_.is_plain) {
      const Int* lag = &ladder_.lags[element * 2 * (width_ - 1)];
      for (Int slot = 1, last = 0; slot < width_ && longest <= limit; ++slot, lag += 2)
        last = std::max(last, head[slot]) + *lag, longest = std::max(longest, last + tail[slot]);
      return longest;
    }
    std::copy_n(head, width_, trial_.begin());
    trial_[width_] = 0;
    ladder_.climb(element, &trial_[width_]);
    for (int32_t slot = 0; slot < width_; ++slot)
      longest = std::max(longest, trial_[width_ + slot] + tail[slot]);
    return longest;
  }

  void insert_cheapest(int32_t element, Random& random) override {
    climb_heads(), climb_tails();
    Candidate best{{}, {0, kLargest}};
    candidates_.clear();
    for (int32_t position = 0, ties = 0; position <= lists.size(0); ++position) {
      const Candidate own{{0, position},
                          {0, length_with(element, position, is_careful_ ? kLargest : best.added.objective)}};
      if (is_careful_) candidates_.push_back(own);
      if (own.added > best.added) continue;
      ties = own.added < best.added ? 1 : ties + 1;
      if (ties == 1 || random.below(ties) == 0) best = own;
    }
    nanoseconds += (lists.size(0) + 1) * (3 + width_ / 2), priced += lists.size(0) + 1;
    if (is_careful_)
      best = best_with_residual(candidates_, 1, 0, [&](Place gap) {
        lists.insert(element, gap);
        const Int violation = residual_price().violation;
        return lists.erase(element), Price{violation, 0};
      });
    last_length_ = best.added.objective;
    lists.insert(element, best.place);
  }

  const LadderModel& ladder_;
  const int32_t n_, width_;
  Values heads_, tails_, trial_;
  Lists::List headed_, tailed_;
  std::vector<Candidate> candidates_;
  Int last_length_ = 0;
  bool is_careful_ = false;  // the residual has mattered, so insertion consults it
};

}  // namespace

std::unique_ptr<Order> LadderModel::make() const { return std::make_unique<LadderOrder>(*this); }

}  // namespace noodle
