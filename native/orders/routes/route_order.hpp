// Lists that are priced from summaries: prefix sums, and for each chain its earliest and latest value at each
// stop. Where a limit is passed the chain goes on from the limit, and the excess counts as violation; this is
// the time warp of Nagata, Bräysy and Dullaert (2010).
#pragma once

#include "orders/routes/arc_table.hpp"

namespace noodle {

class RouteOrder final : public Order {
 public:
  explicit RouteOrder(const RouteModel& of);

  bool load(const Int* values) override;
  bool write_edited(State& state) override;
  int32_t variable_of(int32_t element, const Int* values) const override;
  void write(State& state) override;
  void written() override { unwritten_.clear(); }

  void enter(const Int* values) override;
  void follow(State& state) override;
  Price price() override;
  Price estimate() override;
  void refill(std::vector<int32_t>& freed, Random& random) override {
    refill(freed, draw_leap(freed, random), random);
  }
  void scramble(Random& random) override;
  bool blend(const HeldOrder& one, const HeldOrder& other, Random& random) override;
  double usual_freed() const override;
  std::span<const int32_t> near(int32_t element) override { return arcs_->near(element); }
  int32_t draw(Random& random) override;
  void places(int32_t element, std::vector<Place>& found) override;

 private:
  // At a stop: the value, and the excess so far; the latest value that adds none, and the excess from there
  // on.
  struct Time {
    Int reach = 0, early_excess = 0, latest = kLargest, late_excess = 0;
  };

  // Summaries are by stop: the elements, the heads and the tails.
  int32_t head(int32_t list) const { return n_ + list; }
  int32_t tail(int32_t list) const { return n_ + count_ + list; }
  int32_t stop_at(int32_t list, int32_t position) const {
    return position < 0 ? head(list) : position < lists.size(list) ? lists[list][position] : tail(list);
  }
  Int* arc_into(int32_t stop) { return &arcs_in_[size_t(stop) * fields_]; }
  Int* sums_at(int32_t stop) { return &sums_[size_t(stop) * width_]; }
  Time& time(int32_t stop, size_t chain) { return times_[stop * chains_ + chain]; }
  const Int* arc(int32_t from, int32_t to) { return (*arcs_)(keys_[from], keys_[to]); }
  Price membership(int32_t element, int32_t list) const {
    return routes_.memberships.empty() || routes_.memberships[element].empty()
               ? Price{}
               : routes_.memberships[element][list + 1];
  }

  // Pricing.
  void prepare();
  void summarise();
  void summarise(int32_t list);
  void run_chain(size_t number, int32_t list);
  Price price_of_sums(int32_t list, const Int* sums) const;
  std::optional<Price> price_drafts(bool exactly, bool tells_residual = false);
  Int excess_of_draft(const Lists::Draft& draft, size_t chain);

  // Readouts.
  Int cell(int32_t part, int32_t owner) const;
  Int state_of(int32_t symbol);
  Int value_of(const Readout& readout, int32_t owner);
  template <class Sink>
  void read_out(const Readouts& readouts, const Changed& changed, Sink sink);
  Price residual_price();
  Price residual_without_drafts();

  // Leaps.
  struct Leap {
    bool takes_all = false;          // no freed element stays out at first
    std::span<const int32_t> opens;  // the lists to open, while any of them is empty
  };
  void find_sorts(const Int* values);
  int32_t list_to_open() const;
  Leap draw_leap(std::vector<int32_t>& freed, Random& random);
  void free_group(std::vector<int32_t>& freed, int32_t centre, Random& random);
  void free_lists(std::vector<int32_t>& freed, Random& random);

  // Insertion.
  void refill(std::vector<int32_t>& freed, Leap leap, Random& random);
  void sort_for_insertion(std::vector<int32_t>& freed, Random& random);
  void insert_cheapest(int32_t element, Random& random) override;
  void insert_pair(int32_t one, int32_t other, Random& random);
  void keep_best_of_each_list();
  void scan(int32_t element, Random& random);
  bool has_room(int32_t list, int32_t element);
  void find_windows();
  bool may_fit(int32_t element, int32_t previous, int32_t next);
  void consider(int32_t element, Place gap, Random& random);
  void weigh(int32_t element, Place gap, int32_t previous, int32_t next, Random& random);
  void consider_list(int32_t element, int32_t list, Random& random);
  void consider_window(int32_t element, int32_t list, Random& random);
  Price residual_with(int32_t element, Place gap, Price before);
  void find_empty_lists();
  void drop_unprofitable(const std::vector<int32_t>& freed);

  const RouteModel& routes_;
  const Layout& layout_;
  const int32_t n_, count_;
  const size_t width_, chains_, fields_;  // the first is the number of sums
  std::vector<int32_t> following_, lists_at_;

  std::optional<ArcTable> arcs_;
  Changed unsummarised_, unread_, unwritten_;
  std::vector<int32_t> keys_, came_from_, path_, permutation_;
  Values arcs_in_, sums_, grand_totals_, scratch_;
  std::vector<Time> times_;
  std::vector<Price> prices_, out_prices_;  // the former for each list, and then each element that is out
  Price total_, residual_last_;

  std::vector<int32_t> kinds_;  // of each list: equal where an element would cost the same alone
  std::vector<std::vector<int32_t>> empties_;  // by kind
  std::vector<char> is_empty_, was_out_;
  bool empties_stale_ = true, collects_ = false, is_generous_ = false;
  std::vector<std::vector<int32_t>> sorts_;  // of lists that are alike to the residual too
  Leap leap_;                                // of this refill
  Int insertions_until_leap_ = 0;
  std::vector<Values> urgencies_;  // each is a key to insert elements by
  std::vector<Candidate> candidates_;
  Candidate best_;
  std::vector<int32_t> lists_seen_;
  Values gap_seen_, list_seen_;
  std::vector<char> had_room_;
  Int scans_ = 0, considered_ = 0, weighed_ = 0, skipped_ = 0;
  std::vector<Range> windows_;  // of each element in the chain `windowed_`, if there is such a chain
  size_t windowed_ = 0;
  Int horizon_ = 0;  // that the windows span
  bool is_picky_ = false, has_optional_ = false, reads_only_amounts_ = false, reads_only_totals_ = false;
  Int allowance_ = 0;  // of effort on the residual, for the rest of this refill
  int32_t focus_ = -1;
  Int focus_until_ = 0, draws_ = 0;
  bool is_cost_of_arcs_ = false;  // a place adds to the objective only the costs of its arcs
  int32_t* cost_row_ = nullptr;   // of the element that is being placed, if that is so
};

}  // namespace noodle
