// Lists that stand for some of a model's decisions: routes, a permutation, or the tasks on each resource.
// An order prices its own edits, and derives the decisions that follow from it, such as times.
#pragma once

#include "evaluation/state.hpp"
#include "lists/lists.hpp"
#include "orders/residual.hpp"

namespace noodle {

class Order;

// What was found in a network. It never changes, so searches share it.
struct OrderModel {
  virtual ~OrderModel() = default;
  virtual std::unique_ptr<Order> make() const = 0;

  enum Kind { Routes, Ladder, Graph, Serial };  // the ways to price one
  Kind kind = Routes;
  int32_t lists = 1;
  std::vector<char> is_element;           // some numbers, such as a circuit's depots, are none
  Int first_element = 0, first_list = 1;  // as operators count them
  bool leaves_out = false;                // an element may be in no list
  bool is_promising = true;               // edits of it are likely to be cheaper than plain moves
  bool has_estimates = false;             // estimate() is good enough to choose moves by
  bool has_choices = false;               // an element may change its list
  int32_t decided = 0;                    // how many decisions it stands for
  std::vector<int> types;                 // the constraint types that name it, if no array does
  std::optional<ResidualModel> residual;

  int32_t elements() const { return int32_t(is_element.size()); }
};

// The number of an array, or else this of a constraint type.
constexpr int32_t order_of_type(int32_t type) { return -2 - type; }
// Null if no order goes by that name.
const OrderModel* find_order(const Instance& instance, int32_t name);

// A run of a list, as its first and last element.
using Run = std::pair<int32_t, int32_t>;

// An order as it once stood, and the decisions that went with it.
struct HeldOrder {
  std::vector<Lists::List> lists;
  Values values;
};

class Order : public View {
 public:
  Order(const OrderModel& of, const Network& network)
      : model(of), lists(of.elements(), of.lists), network_(network) {}

  const OrderModel& model;
  Lists lists;
  Int nanoseconds = 0;  // roughly, of work that nobody has charged yet
  Int priced = 0;       // places that insertions have weighed, likewise

  // What operators mean. load() makes the order in these values the pending one; false if there is none.
  virtual bool load(const Int* values) = 0;
  virtual bool admits(int32_t list, int32_t /* element */) const { return list != kOut || model.leaves_out; }
  // Writes only what an edit is defined to change. False if the order has no such values.
  virtual bool write_edited(State& state) = 0;
  // The decision that places an element, or -1; and whether one ends just as the next begins.
  virtual int32_t variable_of(int32_t element, const Int* values) const = 0;
  virtual bool touches(int32_t /* element */, int32_t /* next */, const Int* /* values */) const {
    return true;
  }

  Int version() const override { return lists.version(); }
  void undo() override { lists.rollback(0); }
  void commit() override { lists.commit(); }

  // The rest is for a search, and begins here. The decisions that it does not stand for keep these values.
  virtual void enter(const Int* values);
  // Takes its order from a pending move that was made on the variables, and adds the decisions that follow.
  virtual void follow(State&) {}
  // Builds an order from nothing.
  virtual void construct(Random& random);
  // The same, but less greedily, so that it differs each time.
  virtual void scramble(Random& random) { construct(random); }
  // Gives an order between two others, if it can.
  virtual bool blend(const HeldOrder&, const HeldOrder&, Random&) { return false; }
  // By default, the elements that follow another in the one than in the other.
  virtual double distance(const HeldOrder& one, const HeldOrder& other) const;

  // Of the pending order. An estimate may cost far less, as it can leave a draft as it is.
  virtual Price price() = 0;
  virtual Price estimate() { return price(); }

  // Takes these elements out, and puts each back where it then costs least. It may reorder them.
  virtual void refill(std::vector<int32_t>& freed, Random& random);
  // Makes the cheap improvements that always pay after a large move.
  virtual void polish(Random&, const std::function<bool()>& /* is_late */) {}
  virtual bool polishes_all() const { return false; }  // and after a small one
  virtual double usual_freed() const = 0;

  // The choices that are worth a search's time. Each may be empty, which leaves the choice open.
  virtual int32_t draw(Random&) { return -1; }
  virtual std::span<const int32_t> near(int32_t) { return {}; }
  virtual void places(int32_t element, std::vector<Place>& found);
  virtual bool critical_runs(std::vector<Run>&, Random&) { return false; }

 protected:
  // Empties the lists, and gives all the elements.
  std::vector<int32_t> clear();

  struct Candidate {
    Place place;
    Price added;
  };
  virtual void insert_cheapest(int32_t element, Random& random) = 0;
  // The candidate that is cheapest with what `rest` says that the residual adds. Only the first few are
  // tried, unless a violation is added, or as much as `mendable` could be taken away.
  Candidate best_with_residual(std::vector<Candidate>& candidates, size_t few, Int mendable,
                               const std::function<Price(Place)>& rest);
  // Writes the nearest value that a free decision may take.
  void put(State& state, int32_t variable, Int value) const;

  const Network& network_;
  std::optional<Residual> residual_;
};

}  // namespace noodle
