// Runs compiled operators on a state, where each neighbour in turn becomes the pending move. Its buffers
// grow to fit the largest move and are then reused, so a move allocates nothing.
#pragma once

#include <functional>

#include "evaluation/state.hpp"
#include "operators/director.hpp"
#include "operators/program.hpp"
#include "orders/order.hpp"

namespace noodle {

class Machine {
 public:
  explicit Machine(State& on) : state(on), domains_(on.network.bounds.data()), values_(on.values()) {}
  Machine(const Machine&) = delete;

  // Begins on the neighbours of the current configuration. A steerable program starts from `focus`, if given.
  // One that has twice spent an ample budget in vain gets none, so that it cannot stall a search.
  void open(Program& program, Int step_budget = kUnlimited, int32_t focus = -1);
  // Steps to the next neighbour; false at the end, or when out of budget. Whatever the budget, it is
  // spent once the search for one neighbour has gone on for some seconds.
  bool next();
  // The same, but also stops at solutions that change nothing.
  bool next_solution();
  // Takes one random path through the open program; false if it gives no neighbour.
  bool sample(Random& random);
  // The same, but it stops short of refilling. `take` gets the relaxed variables in turn, until it gives
  // false. An element comes as its number past the decisions. An ordered loop may end once `enough` are
  // relaxed.
  bool sample_freed(Random& random, const std::function<bool(int32_t)>& take, size_t enough = SIZE_MAX);
  // After that, and a refill.
  bool passes_postconditions();
  // For an atom with a body that ends in Done: appends the registers of each solution, and changes nothing.
  void gather(int32_t body, Values& rows);
  size_t register_count() const { return register_count_; }
  int32_t focus() const { return focus_; }
  // Null unless it is sampling.
  Random* random() const { return random_; }
  bool is_freeing() const { return stops_at_refill_; }
  bool out_of_budget() { return steps > next_poll_ && poll(); }

  // The order in the present values, or null if they hold none. Where the state's view is that order, edits
  // stay in it; otherwise edited() writes each to the variables.
  Order* order(const OrderModel& model) { return live_ && &live_->model == &model ? live_ : loaded(model); }
  bool edited(Order& order);
  // Whether a search is running on that view, which then offers only its promising choices.
  bool is_live(const Order& order) const { return &order == live_; }
  Random& dice() { return random_ ? *random_ : dice_; }
  void relax_element(int32_t element) { relax_one(state.network.decisions + element); }
  std::span<const int32_t> relaxed() const { return relaxed_; }

  Director& director();
  // Sets the step budget, as open() does, or spends it at once.
  void allow(Int step_budget) {
    step_limit_ = steps + step_budget;
    next_poll_ = std::min(step_limit_, steps + kPollSteps);
  }
  void give_up() { step_limit_ = next_poll_ = -1; }

  bool allowed(Int variable, Int value) const {
    return domains_[variable].holds(value) && (!has_holes_ || state.network.allows(int32_t(variable), value));
  }
  // In units of about 10 ns, and the same on every machine.
  Int effort() const { return steps / 3 + state.work(); }

  State& state;
  Int steps = 0;
  struct Critical {
    uint64_t version = UINT64_MAX;  // of the state
    std::vector<char> nodes;
  } critical;
  // How many paths the choices of the last sample stood among: an estimate of the neighbourhood's size.
  double paths = 1;
  // Asked every few milliseconds within a long enumeration; true ends it as if out of budget.
  std::function<bool()> interrupted;

 private:
  struct Choice {
    int32_t at;
    size_t written, relaxed, edits;
    Int cursor, last;
  };
  struct Scratch {
    std::vector<uint64_t> reached;
    uint64_t stamp = 0;
    std::vector<int32_t> variables;
    Values rows;
  };
  static constexpr int32_t kBacktrack = -1;
  static constexpr Int kPollSteps = 1 << 20;

  bool poll();
  bool noted(bool found, Int budget);
  template <bool Sampling>
  bool run(int32_t at, size_t floor, Random* random);
  bool choose(Choice& choice, int32_t& at);
  bool choose_randomly(const Instruction& in, int32_t& at, Random& random);
  Range candidates(const Instruction& in) const;
  Int nearest_member(Int variable, Int value) const;
  void relax(int32_t variable);
  void unrelax(size_t down_to);
  Int count_refills();
  bool refill(Int number);
  void relax_one(int32_t number);
  Order* loaded(const OrderModel& model);
  Values element_places();
  bool refill_elements(const Values& places);
  size_t edits() { return live_ ? live_->lists.checkpoint() : 0; }
  bool has_changed() const { return live_ ? live_->lists.has_edits() : state.changed_since(0); }
  bool run_once(int32_t at);
  void run_loop(int32_t at);
  void for_each(const Instruction& in, int32_t selector, Scratch& scratch);
  void breadth_first(const Instruction& in, Scratch& scratch);
  void iterate(const Instruction& in, Scratch& scratch);

  const Range* const domains_;
  const Int* const values_;
  const bool has_holes_ = !state.network.holes.empty();

  Program* program_ = nullptr;
  const Instruction* code_ = nullptr;
  Int* registers_ = nullptr;
  size_t register_count_ = 0;
  std::vector<Choice> choices_;
  size_t chosen_ = 0;
  std::vector<Scratch> scratch_;
  size_t depth_ = 0;
  int32_t focus_ = -1, resume_at_ = 0, refill_at_ = 0;
  std::vector<int32_t> relaxed_;
  std::vector<char> is_relaxed_;
  Random* random_ = nullptr;
  bool stops_at_refill_ = false;
  size_t enough_ = SIZE_MAX;
  Order* live_ = nullptr;
  struct Loaded {
    std::unique_ptr<Order> order;
    uint64_t version = UINT64_MAX;
    bool is_valid = false;
  };
  std::map<const OrderModel*, Loaded> orders_;
  Random dice_{0};
  Int step_limit_ = kUnlimited, next_poll_ = kUnlimited;

  std::unique_ptr<Director> director_;
  Calculator calculator_{*this};
};

// A machine with a state of its own.
struct Workbench {
  explicit Workbench(const Instance& instance) : state(instance) {}
  State state;
  Machine machine{state};
};

}  // namespace noodle
