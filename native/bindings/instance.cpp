// The binding of a grounded model.
#include "bindings/bind.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/on_demand.hpp"
#include "model/circuit.hpp"
#include "model/grounder.hpp"
#include "model/min_max.hpp"

namespace noodle {

Term term_from(nb::handle object) {
  Term term;
  if (nb::isinstance<nb::str>(object)) {
    term.text = nb::cast<std::string>(object);
  } else if (nb::isinstance<nb::int_>(object)) {
    term.is_number = true;
    if (!nb::try_cast(object, term.number)) term.number = kLargest + 1;  // refused later, with its line
  } else {
    for (nb::handle item : object)
      if (term.text.empty() && term.items.empty() && nb::isinstance<nb::str>(item))
        term.text = nb::cast<std::string>(item);
      else
        term.items.push_back(term_from(item));
  }
  return term;
}

namespace {

Declaration declaration_from(nb::handle row) {
  using Names = std::vector<std::string>;
  Declaration result{Declaration::Kind(nb::cast<int>(row[0])),
                     nb::cast<std::string>(row[1]),
                     nb::cast<Names>(row[2]),
                     nb::cast<Names>(row[3]),
                     nb::cast<std::string>(row[4]),
                     {},
                     nb::cast<int>(row[6])};
  result.of_sets = nb::len(row) > 7 && nb::cast<bool>(row[7]);
  for (nb::handle term : row[5]) result.terms.push_back(term_from(term));
  return result;
}

Table table_from(const std::string& name, nb::handle value) {
  Table table;
  table.name = name;
  if (nb::isinstance<nb::tuple>(value)) {
    const auto points = nb::cast<nb::ndarray<const double, nb::ndim<2>, nb::c_contig>>(value[1]);
    table.metric = std::make_shared<Metric>(nb::cast<std::string>(value[0]), points.data(), points.shape(0),
                                            points.shape(1));
    table.shape.assign(2, Int(points.shape(0)));
    return table;
  }
  const auto cells = nb::cast<nb::ndarray<const Int, nb::c_contig>>(value);
  table.shape.assign(cells.shape_ptr(), cells.shape_ptr() + cells.ndim());
  table.cells.assign(cells.data(), cells.data() + cells.size());
  return table;
}

void ground(Instance* instance, nb::list declarations, nb::dict data, bool cut, double seconds) {
  std::vector<Declaration> model;
  std::vector<Table> tables;
  for (nb::handle row : declarations) model.push_back(declaration_from(row));
  for (const auto& [name, value] : data) tables.push_back(table_from(nb::cast<std::string>(name), value));
  const nb::gil_scoped_release release;
  try {
    new (instance) Instance(Grounder(model, std::move(tables), cut, seconds).run());
  } catch (const OutOfTime&) {
    const nb::gil_scoped_acquire gil;
    PyErr_SetNone(PyExc_TimeoutError);
    throw nb::python_error();
  }
}

auto evaluate(const Instance& instance, const Values& values) {
  Evaluator evaluator(instance);
  evaluator.reset(checked(instance, values).data());
  Values violations;
  std::vector<double> shares;
  for (size_t type = 0; type < instance.network.types.size(); ++type) {
    violations.push_back(evaluator.violation(type));
    shares.push_back(evaluator.satisfied_share(type));
  }
  return std::tuple{evaluator.objective(), violations, shares};
}

Values variables(const Instance& instance, const Values& values) {
  Evaluator evaluator(instance);
  evaluator.reset(checked(instance, values).data());
  OnDemand unread(instance.network);
  Values result;
  for (int32_t v = 0; v < instance.network.variables; ++v)
    result.push_back(unread.value(v, evaluator.values()));
  return result;
}

Values conflicts(const Instance& instance, const Values& values) {
  Evaluator evaluator(instance);
  evaluator.reset(checked(instance, values).data());
  Values result;
  for (int32_t v = 0; v < instance.network.decisions; ++v)
    if (instance.network.owner(v) == v) result.push_back(evaluator.conflict(v));
  return result;
}

auto arcs(const Instance& instance, int type) {
  std::vector<std::pair<int32_t, int32_t>> pairs;
  const auto& forward = instance.arcs(type).forward;
  for (int32_t from = 0; from < int32_t(forward.size()); ++from)
    for (int32_t to : std::span(forward[from].list, forward[from].size))
      if (to != from || forward[from].loops) pairs.emplace_back(from, to);
  return pairs;
}

auto table_cells(const Instance& instance, const std::string& name) {
  const auto& tables = instance.network.tables;
  const auto found = std::ranges::find(tables, name, &Table::name);
  if (found == tables.end()) throw std::invalid_argument("no such parameter");
  Values cells = (*found)->written_out();
  const size_t size = cells.size();
  return to_numpy(std::move(cells), {size});
}

nb::object circuit(const Instance& instance) {
  const auto found = find_circuit(instance.network);
  if (!found) return nb::none();
  nb::object routes = nb::none();
  if (const Routes* r = found->routes)
    routes = nb::make_tuple(found->load_type, std::vector<int>(r->is_depot.begin(), r->is_depot.end()),
                            r->demands, r->capacity);
  return nb::make_tuple(instance.network.arrays[found->array].name, found->says, routes);
}

nb::object arc_costs(const Instance& instance) {
  const auto found = find_circuit(instance.network);
  auto costs = found ? find_arc_costs(instance.network, *found) : std::nullopt;
  if (!costs) return nb::none();
  const size_t n = instance.network.arrays[found->array].size;
  const bool tabled = costs->metric.empty();
  const auto numbers =
      tabled ? to_numpy(std::move(costs->matrix), {n, n}) : to_numpy(std::move(costs->sites), {n});
  return nb::make_tuple(tabled ? nb::none() : nb::cast(costs->metric), numbers, costs->scale, costs->whole);
}

nb::object min_max(const Instance& instance) {
  const auto found = find_min_max(instance.network);
  return found ? nb::cast(found->variables) : nb::none();
}

}  // namespace

void bind_instance(nb::module_& module) {
  nb::class_<Instance>(module, "Instance")
      .def("__init__", &ground)
      .def("domains",
           [](const Instance& instance) {
             std::vector<std::pair<Int, Int>> ranges;
             for (const Domain& domain : instance.network.domains)
               ranges.emplace_back(domain.range.low, domain.range.high);
             return ranges;
           })
      .def("evaluate", &evaluate, WithoutGil())
      .def("variables", &variables, WithoutGil())
      .def("conflicts", &conflicts, WithoutGil())
      .def("arcs", &arcs, WithoutGil())
      .def("table", &table_cells)
      .def("circuit", &circuit)
      .def("arc_costs", &arc_costs)
      .def("min_max", &min_max)
      .def(
          "presolved",
          [](const Instance& instance, const std::vector<int>& kept) {
            return presolve(instance, checked_types(instance, kept)).release();
          },
          nb::rv_policy::take_ownership, nb::keep_alive<0, 1>(), WithoutGil())
      .def("free_counts",
           [](const Instance& instance) {
             const Network& network = instance.network;
             Values counts;
             for (const Array& array : network.arrays) {
               if (array.domain >= 0) counts.push_back(0);
               for (int32_t v = array.first; array.domain >= 0 && v < array.first + array.size; ++v)
                 counts.back() += network.is_free(v) && !network.bounds[v].fixed();
             }
             return counts;
           })
      .def("decision_bounds",
           [](const Instance& instance) {
             std::vector<std::pair<Int, Int>> ranges;
             for (Range range : std::span(instance.network.bounds).first(instance.network.decisions))
               ranges.emplace_back(range.low, range.high);
             return ranges;
           })
      .def("size", [](const Instance& instance) { return instance.network.order.size(); })
      .def("has_range_checks", [](const Instance& instance) { return instance.network.has_range_checks; });
}

}  // namespace noodle
