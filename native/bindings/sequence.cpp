// The binding of the sequence store. Every position is checked here.
#include <nanobind/stl/shared_ptr.h>

#include "bindings/bind.hpp"
#include "lists/sequence/invariants.hpp"

namespace noodle::sequence {
namespace {

template <class Number, size_t Dimensions>
using Array = nb::ndarray<const Number, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class Integers>
std::vector<int64_t> copy_of(const Integers& array) {
  return {array.data(), array.data() + array.size()};
}

Metric metric_of(const std::string& name, const Array<double, 2>& points) {
  return {name, points.data(), points.shape(0), points.shape(1)};
}

Index within(int64_t number, int64_t low, int64_t high, const char* what) {
  if (low <= number && number <= high) return Index(number);
  const std::string range = " is not in " + std::to_string(low) + ".." + std::to_string(high);
  throw std::out_of_range(what + (" " + std::to_string(number)) +
                          (low <= high ? range : " is not in the sequence, which is empty"));
}

Index position_in(const Sequence& sequence, int64_t position) {
  return within(position, 0, sequence.size() - 1, "position");
}

void require_room(size_t size) {
  if (size > kMaxSize) throw std::length_error("the limit is " + std::to_string(kMaxSize) + " values");
}

Fleet fleet_of(const Store& store) {
  if (store.fleet().vehicles == 0) {
    throw std::invalid_argument("this needs routes; make the store with vehicles=1 or more");
  }
  return store.fleet();
}

void apply_checked(Store& store, const Change& change) {
  store.check_routes(change);
  store.apply(change);
}

template <class Kind, class Data>
std::shared_ptr<RouteTotals> track_totals(Store& store, Data data) {
  fleet_of(store);
  return store.track<Kind>(std::move(data));
}

void bind_values(nb::module_& module) {
  nb::class_<Sequence>(module, "StoredSequence")
      .def("size", &Sequence::size)
      .def("values", &Sequence::values)
      .def("positions", &Sequence::positions_of)
      .def("frozen", &Sequence::frozen)
      .def("at", [](const Sequence& self, int64_t position) { return self[position_in(self, position)]; });

  nb::class_<RouteTotals>(module, "RouteTotals").def("totals", &RouteTotals::totals);
  nb::class_<Flipped>(module, "Flipped").def("value", &Flipped::value);
}

void bind_store(nb::module_& module) {
  nb::class_<Store>(module, "Store")
      .def("__init__",
           [](Store* self, Array<int64_t, 1> values, Index vehicles) {
             require_room(values.size());
             new (self) Store(copy_of(values), vehicles);
           })
      .def(
          "value", [](Store& self) { return &self.value(); }, nb::rv_policy::reference_internal)
      .def("checkpoint", &Store::checkpoint)
      .def("rollback", &Store::rollback)
      .def("release", &Store::release)
      .def("vehicle_at",
           [](const Store& self, int64_t position) {
             return fleet_of(self).vehicle_at(self.value(), position_in(self.value(), position));
           })
      .def("insert",
           [](Store& self, int64_t position, Value value) {
             require_room(self.value().size() + 1);
             apply_checked(self, Change::insert(within(position, 0, self.value().size(), "position"), value));
           })
      .def("remove",
           [](Store& self, int64_t position) {
             const Index at = position_in(self.value(), position);
             const Value value = self.value()[at];
             apply_checked(self, Change::remove(at));
             return value;
           })
      .def("move",
           [](Store& self, int64_t first, int64_t last, int64_t after, bool flip) {
             const Index end = self.value().size() - 1, low = within(first, 0, end, "first position");
             const Index high = within(last, low, end, "last position");
             const Index target = within(after, -1, end, "target position");
             if (low <= target && target <= high) {
               throw std::invalid_argument("target position " + std::to_string(after) +
                                           " is inside the segment; to stay in place, give first - 1");
             }
             apply_checked(self, Change::move(low, high, target, flip));
           })
      .def("track_matrix_distance",
           [](Store& self, Array<int64_t, 2> matrix) {
             if (matrix.shape(0) != matrix.shape(1)) {
               throw std::invalid_argument("the distance matrix must be square; for points, name a metric");
             }
             return track_totals<RouteDistance>(self, Distances(copy_of(matrix), matrix.shape(0)));
           })
      .def("track_metric_distance",
           [](Store& self, const std::string& name, Array<double, 2> points) {
             return track_totals<RouteDistance>(self, Distances(metric_of(name, points)));
           })
      .def("track_loads",
           [](Store& self, Array<int64_t, 1> demands) {
             return track_totals<RouteSums<Demands>>(self, Demands(copy_of(demands)));
           })
      .def("track_restrictions",
           [](Store& self, const std::vector<std::pair<Value, Value>>& forbidden) {
             return track_totals<RouteSums<Restrictions>>(self, Restrictions(fleet_of(self), forbidden));
           })
      .def("track_flipped", [](Store& self) { return self.track<Flipped>(); });
}

}  // namespace
}  // namespace noodle::sequence

void noodle::bind_sequence(nb::module_& module) {
  sequence::bind_values(module);
  sequence::bind_store(module);
}
