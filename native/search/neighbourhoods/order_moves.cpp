// The moves of operators that edit one order, or relax its elements. They run on the order itself, which
// prices them and refills what they free. The evaluator sees only the moves that would give a new best.
#include <cmath>

#include "operators/compiler.hpp"
#include "search/neighbourhood.hpp"

namespace noodle {
namespace {

constexpr Int kStepsPerSample = 5'000'000;
constexpr Int kMostRefuted = 500, kMostFailures = 300;

// Options: `order`, its name; `small`, the share of the effort for plain edits, beside operators that relax;
// `keeps_start`, to try no greedy start.
class OrderMoves final : public Neighbourhood {
 public:
  OrderMoves(SearchState& search, const Member& member)
      : Neighbourhood(search),
        machine_(search.machine),
        entries_(member.operators.size()),
        account_(search.ledger.open({member.component, ""})) {
    const OrderModel* model = find_order(state_.instance, int32_t(member.option("order")));
    if (!model) throw std::invalid_argument("there is no such order");
    order_ = model->make();
    has_built_ = member.option("keeps_start");
    is_freed_.resize(model->elements());
    for (size_t i = 0; i < entries_.size(); ++i) {
      compile(state_.instance, member.operators[i].second, entries_[i].program);
      entries_[i].account = search.ledger.open({member.component, member.operators[i].first});
      large_ += entries_[i].program.relaxes, reads_values_ |= entries_[i].program.reads_values;
    }
    const double small = double(entries_.size()) - large_;
    const double small_share = member.option("small", 0.2);
    for (size_t i = 0; i < entries_.size(); ++i)
      entries_[i].share = member.weights[i] *
                          (entries_[i].program.relaxes ? (1 - small_share) / large_ : small_share / small);
  }
  ~OrderMoves() override {
    if (state_.view() == order_.get()) state_.undo(), state_.use_view(nullptr);
  }

  void enter() override {
    search_.mode.ceiling.reset(), search_.mode.relaxed = true;
    search_.work_on(account_);
    state_.undo(), state_.use_view(nullptr);
    const Int* values = state_.evaluate().values();
    order_->enter(values);
    const bool is_loaded = order_->load(values);
    order_->commit();
    state_.use_view(order_.get());
    if (!is_loaded || !std::exchange(has_built_, true)) {
      search_.work_on(search_.ledger.open({"greedy start on the order", ""}));
      const Price loaded = is_loaded ? order_->price() : kImpossible;
      const Values before(values, values + search_.network.decisions);
      order_->construct(search_.random);
      if (loaded < order_->price()) order_->load(before.data());
    }
    barren = entries_.empty() || order_->model.elements() == 0 || refuted_ > kMostRefuted;
    if (judge() == SearchState::kRefused)
      barren = true;
    else
      accept();
    search_.work_on(account_);
    search_.charge(20 * search_.network.decisions);
  }

  bool sample() override {
    for (Entry& entry : entries_) entry.failures = 0;
    while (!barren && !search_.finished()) {
      state_.undo();
      if (reads_values_) state_.catch_up();
      Entry& entry = *std::ranges::min_element(entries_, {}, [](const Entry& each) {
        return std::pair(each.failures >= kMostFailures, each.due);
      });
      if (entry.failures++ >= kMostFailures) break;
      search_.work_on(entry.account);
      const Int began = search_.effort();
      const bool found = entry.program.relaxes ? free_and_refill(entry.program) : edit(entry.program);
      if (found && (entry.program.relaxes || order_->polishes_all()))
        order_->polish(search_.random, [&] { return charge(), search_.finished(); });
      charge();
      // Pricing it will cost about as much as pricing its last.
      entry.due +=
          double(10 * entry.failures + search_.effort() - began + found * entry.pricing) / entry.share;
      sampled_ = &entry;
      if (found) return true;
    }
    return state_.undo(), false;
  }

  // Those that relax have too many moves to list.
  void open(int32_t focus) override {
    state_.undo();
    if (reads_values_) state_.catch_up();
    sampled_ = nullptr;
    open_from(focus >= 0 ? entries_.size() : 0);
  }
  bool next() override {
    while (listing_ < entries_.size() && !machine_.next()) open_from(listing_ + 1);
    return listing_ < entries_.size();
  }

  Standing estimate() override {
    const Int began = search_.effort();
    const Price price = order_->estimate();
    search_.count_moves(1, 10), charge();
    if (!sampled_) return {price.violation, price.objective + bias_};
    sampled_->pricing = search_.effort() - began;
    const double rise = double(price.objective + bias_) - double(search_.current().objective);
    if (rise > 0 && price.violation <= search_.current().violation() &&
        sampled_->program.relaxes == (large_ > 0))
      log_rise_ += (std::log(rise) - log_rise_) / double(std::min<Int>(++rises_, 2000));
    return {price.violation, price.objective + bias_};
  }

  Score score() override {
    const Price price = order_->price();
    charge();
    if (price.violation >= kLargest) return {.kept = Score::kImpossible};
    const Score own{.penalised = price.violation, .objective = search_.has_objective() ? price.objective : 0};
    pending_bias_ = 0;
    if (own.violation() > 0 || (is_exact_ && own.standing() >= search_.best_score().standing())) return own;
    Score real = search_.evaluate();
    real.tie_break = 0;
    is_exact_ &= real.standing() == own.standing();
    pending_bias_ = real.objective - own.objective;
    refuted_ = real.violation() > 0 ? refuted_ + 1 : 0;
    barren |= refuted_ > kMostRefuted;
    return real;
  }

  // Where most elements stay out, few of those are ever worth a place.
  double breadth() const override {
    Int listed = 0;
    for (const Lists::List& list : order_->lists.all()) listed += std::ssize(list);
    return double(std::min<Int>(order_->model.elements(), 2 * listed));
  }
  // A typical rise; but where refills are clumsy that is far more than an element is worth.
  double unit_cost() const override {
    const double share =
        1 + std::abs(double(search_.best_score().objective)) / std::max(1, order_->model.elements());
    const double rise = rises_ > 0 ? std::exp(log_rise_) : 0;
    return order_->model.kind == OrderModel::Routes ? std::clamp(2 * share, rise / 30, rise) : rise;
  }

 private:
  struct Entry {
    Program program;
    int account = -1;
    double share = 1, due = 0;
    Int pricing = 0, failures = 0;
  };

  void accepting(double fall) override { bias_ = pending_bias_, Neighbourhood::accepting(fall); }
  void charge() {
    search_.charge(std::exchange(order_->nanoseconds, 0)),
        search_.count_moves(std::exchange(order_->priced, 0), 0);
  }

  void open_from(size_t entry) {
    for (listing_ = entry; listing_ < entries_.size() && entries_[listing_].program.relaxes;) ++listing_;
    if (listing_ == entries_.size()) return state_.undo();
    search_.work_on(entries_[listing_].account);
    machine_.open(entries_[listing_].program);
  }

  bool edit(Program& program) {
    return machine_.open(program, kStepsPerSample), machine_.sample(search_.random);
  }

  // An operator that frees too few is run again, unless it also edits.
  bool free_and_refill(Program& program) {
    const auto wanted = size_t(1 + order_->usual_freed() * (0.2 + 1.4 * search_.random.unit()));
    freed_.clear();
    const std::function take = [&](int32_t number) {
      if (const int32_t element = number - search_.network.decisions; !std::exchange(is_freed_[element], 1))
        freed_.push_back(element);
      return freed_.size() < wanted + wanted / 2;
    };
    for (int idle = 0; freed_.size() < wanted && idle < 3 && !order_->lists.has_edits();) {
      const size_t before = freed_.size();
      machine_.open(program, kStepsPerSample);
      machine_.sample_freed(search_.random, take, wanted - before);
      idle += freed_.size() == before;
    }
    for (int32_t element : freed_) is_freed_[element] = 0;
    if (!freed_.empty()) order_->refill(freed_, search_.random);
    return order_->lists.has_edits();
  }

  Machine& machine_;
  std::unique_ptr<Order> order_;
  std::vector<Entry> entries_;
  const int account_;
  double large_ = 0;  // how many relax
  bool reads_values_ = false, has_built_ = false;
  Entry* sampled_ = nullptr;
  size_t listing_ = 0;
  std::vector<int32_t> freed_;
  std::vector<char> is_freed_;
  double log_rise_ = 0;
  Int rises_ = 0;

  // Once the evaluator has disagreed with the order, it judges every move that the order finds feasible.
  bool is_exact_ = true;
  Int bias_ = 0, pending_bias_ = 0, refuted_ = 0;
};

const bool defined = define_neighbourhood<OrderMoves>("order-moves");

}  // namespace
}  // namespace noodle
