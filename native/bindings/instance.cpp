// The binding of a grounded model.
#include <set>

#include "bindings/bind.hpp"
#include "evaluation/culprits.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/on_demand.hpp"
#include "model/bottleneck.hpp"
#include "model/circuit.hpp"
#include "model/grounder.hpp"
#include "model/min_max.hpp"
#include "orders/routes/route_model.hpp"
#include "orders/schedules/schedule_model.hpp"
#include "orders/timeline.hpp"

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
  result.of_lists = nb::len(row) > 8 && nb::cast<bool>(row[8]);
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

// Each violated constraint's type, path and violation. The first few of a type also have the decisions to
// blame.
auto violated(const Instance& instance, const Values& values, size_t most_blamed, bool only_culprits) {
  const Network& network = instance.network;
  Evaluator evaluator(instance);
  evaluator.reset(checked(instance, values).data());
  std::vector<std::tuple<int, Values, Int, std::vector<int32_t>>> found;
  std::vector<size_t> counts(network.types.size());
  Culprits culprits(network, evaluator);
  for (int32_t number = 0; number < int32_t(network.constraints.size()); ++number) {
    const Constraint& each = network.constraints[number];
    if (evaluator.values()[each.node] == 0) continue;
    std::vector<int32_t> blamed;
    if (counts[each.type]++ < most_blamed) evaluator.blamed_for({&number, 1}, blamed);
    if (only_culprits) culprits.narrow(number, blamed);
    const auto path = network.paths->of(number);
    found.emplace_back(each.type, Values(path.begin(), path.end()), evaluator.values()[each.node], blamed);
  }
  return found;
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

// Whether the limits of some chain differ from element to element.
bool has_windows(const RouteModel& model) {
  return std::ranges::any_of(model.chains, [&](const Chain& chain) {
    std::set<Int> caps;
    for (int32_t element = 0; element < model.elements(); ++element)
      if (model.is_element[element]) caps.insert(chain.caps[element]);
    return caps.size() > 3;
  });
}

bool has_setups(const ScheduleModel& model) {
  return std::ranges::any_of(model.resources, [](const Resource& each) { return each.setups.count > 0; });
}

auto order(const Instance& instance, int32_t name) {
  using Facts =
      std::tuple<int, int32_t, int32_t, std::vector<int>, int32_t, bool, bool, bool, bool, bool, bool, bool>;
  const OrderModel* model = find_order(instance, name);
  if (!model) return std::optional<Facts>();
  return std::optional(
      Facts{model->kind, model->elements(), model->lists, model->types, model->decided, model->is_promising,
            model->has_estimates, model->has_choices, !model->residual->is_empty(),
            model->residual->has_objective(),
            model->kind == OrderModel::Routes && has_windows(static_cast<const RouteModel&>(*model)),
            model->kind == OrderModel::Graph && has_setups(static_cast<const ScheduleModel&>(*model))});
}

auto timeline(const Instance& instance, const Values& values) {
  Evaluator evaluator(instance);
  evaluator.reset(checked(instance, values).data());
  const Timeline found = timeline_of(instance, evaluator.values());
  std::vector<std::tuple<int, Int, Values>> resources;
  std::vector<std::tuple<int32_t, Int, Int, Int, int32_t, int32_t, bool>> bars;
  for (const auto& [type, limit, constraint] : found.resources) {
    const bool has_path = constraint >= 0 && &instance == &instance.original;
    const auto path = has_path ? instance.network.paths->of(constraint) : std::span<const Int>();
    resources.emplace_back(type, limit, Values(path.begin(), path.end()));
  }
  for (const auto& [resource, begin, end, demand, variable, job, is_critical] : found.bars)
    bars.emplace_back(resource, begin, end, demand, variable, job, is_critical);
  return std::pair{resources, bars};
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
      .def("violated", &violated, WithoutGil())
      .def("arcs", &arcs, WithoutGil())
      .def("table", &table_cells)
      .def("circuit", &circuit)
      .def("arc_costs", &arc_costs)
      .def("min_max", &min_max)
      .def("has_bottleneck", [](const Instance& instance) { return bool(find_bottleneck(instance.network)); })
      .def("order", &order, WithoutGil())
      .def("timeline", &timeline, WithoutGil())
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
