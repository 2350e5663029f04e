// Tabu search on an order, by its estimates. A move may not soon undo a precedence or a change of list that
// an earlier one made. A run that stalls joins a pool of good solutions, and the next begins between two of
// those.
#include "search/elite_pool.hpp"
#include "search/strategies/order_strategy.hpp"

namespace noodle {
namespace {

constexpr size_t kTableBits = 18, kLargestPool = 8;

// Options: `tenure`, for each element of a list; `patience`, the iterations of a run without a better
// solution.
class OrderTabu final : public OrderStrategy {
 public:
  OrderTabu(SearchState& search, Neighbourhood& neighbourhood, const Member& member)
      : OrderStrategy(search, neighbourhood, member),
        tenure_share_(member.option("tenure")),
        patience_(Int(member.option("patience"))),
        until_(size_t(1) << kTableBits),
        pool_(kLargestPool) {}

  void enter(bool) override {
    enter_order();
    if (run_lists_.empty()) draw_settings(), go_on_from_here();
  }

  bool step() override {
    if (!search_.next_iteration()) return false;
    ++now_;
    if (choose())
      make_chosen();
    else
      idle_ += patience_ / 4;
    if (search_.current().standing() < run_best_) go_on_from_here();
    if (++idle_ > patience_) restart();
    return true;
  }

 private:
  // Visits what a draft brings about, and the opposite of each: a pair in its new order, or an element in a
  // list.
  template <class Visit>
  void each_attribute(Visit visit) const {
    const Lists& lists = order_->lists;
    const auto slot = [](Int a, Int b) {
      return size_t((uint64_t(a) * 0x9e3779b97f4a7c15ULL + uint64_t(b)) * 0xbf58476d1ce4e5b9ULL >>
                    (64 - kTableBits));
    };
    for (const Lists::Draft& draft : lists.drafts())
      for (const Lists::Piece& piece : draft.pieces()) {
        for (int32_t i = 0; i < piece.size() && piece.list != draft.list; ++i)
          visit(slot(lists.nth(piece, i), -2 - draft.list), slot(lists.nth(piece, i), -2 - piece.list));
        for (const Lists::Piece& later : draft.pieces().subspan(&piece - draft.held.data())) {
          if (later.list != piece.list || (&later == &piece ? !piece.reversed : later.first > piece.first))
            continue;
          for (int32_t i = 0; i < piece.size(); ++i)
            for (int32_t j = &later == &piece ? i + 1 : 0; j < later.size(); ++j)
              visit(slot(lists.nth(piece, i), lists.nth(later, j)),
                    slot(lists.nth(later, j), lists.nth(piece, i)));
        }
      }
  }

  // The best that is not tabu, or that would beat this run's best; failing those, any.
  bool choose() {
    std::pair<bool, Standing> least{true, {kLargest, 0}};
    Int ties = 0;
    for (neighbourhood_.open(Neighbourhood::kAll); neighbourhood_.next();) {
      const Standing estimate = neighbourhood_.estimate();
      if (estimate.first >= kLargest || (!least.first && estimate > least.second)) continue;
      bool is_tabu = shuns_level_ && estimate == search_.current().standing();
      if (estimate.second >= run_best_.second || run_best_.first > 0)
        each_attribute([&](size_t made, size_t) { is_tabu |= until_[made] > now_; });
      const std::pair own{is_tabu, is_tabu ? Standing{} : estimate};
      if (own > least) continue;
      ties = own < least ? 1 : ties + 1;
      least = own;
      if (ties > 1 && search_.random.below(ties) != 0) continue;
      account_ = search_.ledger.current();
      Lists& lists = order_->lists;
      drafts_.assign(lists.drafts().begin(), lists.drafts().end());
      if (lists.has_laid_out_edits()) whole_ = lists.all(), drafts_.clear();
    }
    return ties > 0;
  }

  void make_chosen() {
    search_.work_on(account_);
    search_.state.undo();
    drafts_.empty() ? order_->lists.assign_all(whole_) : order_->lists.redraft(drafts_);
    const Int until = now_ + tenure_ + Int(search_.random.below(tenure_ + 1));
    made_.clear();
    each_attribute([&](size_t made, size_t undone) { until_[undone] = until, made_.push_back(made); });
    const Int violation = search_.current().violation();
    if (neighbourhood_.judge() != kRefused && (violation > 0 || search_.pending().violation() == 0))
      return neighbourhood_.accept();
    search_.state.undo();
    for (size_t made : made_) until_[made] = until + tenure_;
  }

  // Runs differ, and the pool keeps what comes of the best. Longer lists need a longer tenure. Where a
  // resource is never idle, most moves on it change nothing, and only a run that shuns those gets away.
  void draw_settings() {
    shuns_level_ = !shuns_level_;
    double elements = 1, squares = 0;
    for (const Lists::List& list : order_->lists.all())
      elements += double(list.size()), squares += std::pow(list.size(), 2);
    tenure_ = Int((3.5 + tenure_share_ * std::min(150.0, squares / elements)) *
                  (0.85 + 0.5 * search_.random.unit()));
  }

  void go_on_from_here() { note_run_best(), note_own_best(), idle_ = 0; }

  void restart() {
    search_.state.undo();
    order_->lists.assign_all(run_lists_), take_pending();
    pool_.add_current(search_, *order_);
    if (search_.best_score().standing() < best_) {
      best_ = search_.best_score().standing();
      if (order_->load(search_.copy_best().data())) take_pending(), pool_.add_current(search_, *order_);
    }
    if (!pool_.blend(search_, *order_)) order_->scramble(search_.random);
    take_pending();
    now_ += 10 * tenure_;
    draw_settings();
    go_on_from_here();
  }

  const double tenure_share_;
  const Int patience_;
  bool shuns_level_ = false;
  Int tenure_ = 0;
  Values until_;
  Int now_ = 0, idle_ = 0;
  std::vector<Lists::Draft> drafts_;
  std::vector<Lists::List> whole_;
  std::vector<size_t> made_;
  int account_ = -1;
  ElitePool pool_;
};

const bool defined = define_strategy<OrderTabu>("order-tabu");

}  // namespace
}  // namespace noodle
