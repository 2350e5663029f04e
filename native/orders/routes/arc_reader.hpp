// Works out the record of an arc from the model's own expressions.
#pragma once

#include "orders/routes/route_model.hpp"

namespace noodle {

// An arc from a stop to itself stands for an element that is in no list.
struct Arc {
  int32_t from, to;
  int32_t list = 0;
};

class ArcReader {
 public:
  explicit ArcReader(const RouteModel& model) : reducer(model.instance, model.is_symbol), model_(model) {}

  void fill(Arc arc, Int* record);
  Int sum(Arc arc, int32_t field);

  // The steps of those. A permutation's arc is taken to enter `position`.
  void assume(Arc arc);
  void assume_at(int32_t position, int32_t from, int32_t to);
  Reducer::Verdict relate(const ArcTerm& term);
  // Adds the relation to a record. False if the chains cannot say all of it.
  bool apply(const ArcTerm& term, Arc arc, Int* record) const;
  void clear(Int* record) const;

  Reducer reducer;
  Relation relation;

 private:
  Int sum_at(int32_t position, int32_t from, int32_t to);
  bool is_out(Arc arc) const { return arc.from == arc.to && arc.from < model_.layout.size; }
  template <class Visit>
  void each_term(Arc arc, Visit visit);

  const RouteModel& model_;
};

}  // namespace noodle
