// What the parts of the Python binding share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "common/flag.hpp"
#include "model/instance.hpp"
#include "model/term.hpp"

namespace noodle {

namespace nb = nanobind;
using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

Term term_from(nb::handle object);
void bind_instance(nb::module_& module);
void bind_operators(nb::module_& module);
void bind_synthesis(nb::module_& module);
void bind_tours(nb::module_& module);
void bind_search(nb::module_& module);
void bind_contracts(nb::module_& module);
void bind_sequence(nb::module_& module);

// The engine trusts configurations and type numbers, so they are checked here, at the border.
inline const Values& checked(const Instance& instance, const Values& values) {
  const Network& network = instance.network;
  if (Int(values.size()) != network.decisions)
    throw std::invalid_argument("a configuration has the wrong length");
  for (int32_t v = 0; v < network.decisions; ++v)
    if (!network.bounds[v].holds(values[v])) throw std::invalid_argument("a value lies outside its domain");
  return values;
}

struct Task;
const Task& checked(const Instance& instance, const Task& task);

inline const std::vector<int>& checked_types(const Instance& instance, const std::vector<int>& types) {
  for (int type : types)
    if (type < 0 || type >= int(instance.network.types.size()))
      throw std::invalid_argument("no such constraint type");
  return types;
}

template <class Number>
nb::ndarray<nb::numpy, Number> to_numpy(std::vector<Number> numbers, std::initializer_list<size_t> shape) {
  auto* owned = new std::vector<Number>(std::move(numbers));
  const nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<Number>*>(p); });
  return {owned->data(), shape, owner};
}

}  // namespace noodle
