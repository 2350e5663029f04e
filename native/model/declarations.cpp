// Grounding of declarations: domains, tables, arrays and the objective.
#include "model/grounder.hpp"

#include <algorithm>
#include <utility>

namespace noodle {
namespace {

constexpr Int kMostCells = 200'000'000, kMostVariables = 10'000'000;

const Declaration& declared(const std::vector<Declaration>& model, Declaration::Kind kind,
                            const std::string& name) {
  for (const Declaration& declaration : model)
    if (declaration.kind == kind && declaration.name == name) return declaration;
  throw ModelError("nothing is declared as " + name, 0);
}

Int cells(const std::vector<Axis>& axes) { return axes.empty() ? 1 : axes[0].stride * axes[0].range.size(); }

std::string shown(const std::vector<Int>& shape) {
  if (shape.empty()) return "a single number";
  std::string text;
  for (Int size : shape) text += (text.empty() ? "" : " x ") + std::to_string(size);
  return text + " numbers";
}

}  // namespace

Grounder::Grounder(const std::vector<Declaration>& model, std::vector<Table> data, bool cut, double seconds)
    : model_(model),
      data_(std::move(data)),
      cut_(cut),
      deadline_(std::chrono::steady_clock::now() +
                std::chrono::milliseconds(Int(1000 * std::min(seconds, 1e9)))) {}

Network Grounder::run() {
  using Kind = Declaration::Kind;
  const auto each = [&](Kind kind, auto visit) {
    for (const Declaration& declaration : model_) {
      origin_ = {declaration.line, false};
      if (declaration.kind == kind) visit(declaration);
    }
  };
  // Domains are numbered as declared, whatever the order in which their bounds are needed.
  each(Kind::Domain, [&](const Declaration& d) { network_.domains.push_back({d.name, {}}); });
  each(Kind::Parameter, [&](const Declaration& d) { table(d.name); });
  each(Kind::Domain, [&](const Declaration& d) { domain(d.name); });
  each(Kind::Array, [&](const Declaration& d) {
    if (d.terms.empty()) d.of_lists ? declare_lists(d) : declare_array(d);
  });
  name_list_parts();
  network_.decisions = int32_t(network_.nodes.size());
  each(Kind::Array, [&](const Declaration& d) {
    if (!d.terms.empty()) declare_array(d);
  });
  network_.variables = int32_t(network_.nodes.size());
  each(Kind::Array, [&](const Declaration& d) {
    if (!d.terms.empty()) define_array(d);
  });
  each(Kind::Constraint, [&](const Declaration& d) {
    if (d.terms.at(0).text == "acyclic") find_recurrence(d.terms[0], d.line);
  });
  each(Kind::Constraint, [&](const Declaration& d) {
    network_.types.push_back({d.name, int32_t(network_.constraints.size())});
    constraint(d.terms.at(0));
    ConstraintType& type = network_.types.back();
    type.count = int32_t(network_.constraints.size()) - type.first;
    std::vector<Operand> violations;
    for (const Constraint& c : network_.constraints_of(network_.types.size() - 1))
      violations.push_back({c.node, 1});
    type.total = make({.op = Op::Sum}, violations);
  });
  network_.objective = network_.tie_break = node_of({});
  each(Kind::Objective, [&](const Declaration& d) { set_objective(d); });
  analyse(network_, std::move(origins_));
  return std::move(network_);
}

int Grounder::domain(const std::string& name) {
  if (const auto known = domains_.find(name); known != domains_.end()) return known->second;
  const Declaration& declaration = declared(model_, Declaration::Kind::Domain, name);
  const Origin outer = std::exchange(origin_, {declaration.line, false});
  const auto slot = std::ranges::find(network_.domains, name, &Domain::name);
  slot->range = {number(declaration.terms.at(0)), number(declaration.terms.at(1))};
  origin_ = outer;
  return domains_[name] = int(slot - network_.domains.begin());
}

std::vector<Axis> Grounder::axes(const Declaration& declaration) {
  std::vector<Axis> result(declaration.indices.size());
  Wide stride = 1;
  for (size_t i = result.size(); i-- > 0;) {
    result[i] = {network_.domains[domain(declaration.indices[i])].range, Int(stride)};
    stride = checked(stride * result[i].range.size());
  }
  return result;
}

void Grounder::check_shape(const Table& table) const {
  std::vector<Int> wanted;
  for (const Axis& axis : table.axes) wanted.push_back(axis.range.size());
  if (cells(table.axes) == 0 && table.cells.empty() && !table.metric) return;
  const bool fits = cut_ ? std::ranges::equal(wanted, table.shape, std::less_equal()) : wanted == table.shape;
  if (!fits) refuse(table.name + " needs " + shown(wanted) + ", but the data has " + shown(table.shape));
}

const Table& Grounder::table(const std::string& name) {
  if (const auto known = tables_.find(name); known != tables_.end()) return *known->second;
  const Declaration& declaration = declared(model_, Declaration::Kind::Parameter, name);
  const Origin outer = std::exchange(origin_, {declaration.line, false});
  const auto given = std::ranges::find(data_, name, &Table::name);
  auto result = std::make_shared<Table>(given == data_.end() ? Table{} : std::move(*given));
  result->axes = axes(declaration);
  if (!result->name.empty()) {
    check_shape(*result);
    if (result->shape.size() == result->axes.size())
      for (Int i = Int(result->axes.size()), stride = 1; i-- > 0; stride *= result->shape[i])
        result->axes[i].stride = stride;
  } else if (declaration.terms.empty()) {
    refuse("the data gives no value for the parameter " + name);
  } else {
    if (cells(result->axes) > kMostCells) refuse(name + " would hold more than 200 million numbers");
    result->name = name;
    each_index(declaration, result->axes, [&] { result->cells.push_back(number(declaration.terms[0])); });
  }
  if (result->metric) {
    result->extent = {0, result->metric->upper_bound()};
  } else if (!result->cells.empty()) {
    const auto [low, high] = std::ranges::minmax(result->cells);
    result->extent = {checked(low), checked(high)};
  }
  origin_ = outer;
  return *(tables_[name] = network_.tables.emplace_back(std::move(result)).get());
}

void Grounder::each_index(const Declaration& declaration, const std::vector<Axis>& axes,
                          const std::function<void()>& visit) {
  const size_t outer = locals_.size();
  for (Int position = 0; position < cells(axes); ++position) {
    for (size_t i = 0; i < declaration.locals.size(); ++i)
      locals_.emplace_back(&declaration.locals[i],
                           Ground{axes.at(i).range.low + position / axes[i].stride % axes[i].range.size()});
    visit();
    locals_.resize(outer);
  }
}

void Grounder::declare_array(const Declaration& declaration) {
  Array array{declaration.name, axes(declaration),
              declaration.terms.empty() ? domain(declaration.domain) : -1};
  if (Int(network_.nodes.size()) + cells(array.axes) > kMostVariables)
    refuse("with " + array.name + " the model has more than 10 million variables");
  array.first = int32_t(network_.nodes.size());
  array.size = int32_t(cells(array.axes));
  array.of_sets = declaration.of_sets;
  if ((array.size > 0 || array.of_sets) && array.domain >= 0 &&
      network_.domains[array.domain].range.size() == 0)
    refuse("the domain " + declaration.domain + " of " + array.name + " is empty");
  for (int32_t i = 0; i < array.size; ++i) make({.op = Op::Decision});
  if (array.of_sets) declare_sets(array);
  arrays_[array.name] = int(network_.arrays.size());
  network_.arrays.push_back(std::move(array));
}

void Grounder::declare_sets(const Array& array) {
  const Range universe = array.axes.back().range;
  network_.set_at.resize(array.first, -1);
  for (int32_t first = array.first; first < array.first + array.size; first += int32_t(universe.size())) {
    network_.set_at.insert(network_.set_at.end(), universe.size(), int32_t(network_.sets.size()));
    network_.sets.push_back({first, universe, {}});
  }
}

void Grounder::declare_lists(const Declaration& declaration) {
  const int universe = domain(declaration.domain);
  const Range lists = declaration.indices.empty() ? Range{1, 1} : axes(declaration)[0].range;
  const Range elements = network_.domains[universe].range;
  if (lists.size() == 0) refuse(declaration.name + " needs at least one list");
  if (Wide(network_.nodes.size()) + 4 * Wide(elements.size()) + 3 * Wide(lists.size()) > kMostVariables)
    refuse("with " + declaration.name + " the model has more than 10 million variables");
  const ListArray& own = network_.lists.emplace_back(
      ListArray{int(network_.arrays.size()), int32_t(network_.nodes.size()), elements, lists});
  const int32_t size = own.cell(ListArray::kParts, 0) - own.first;
  for (int32_t i = 0; i < size; ++i) make({.op = Op::Decision});
  arrays_[declaration.name] = own.array;
  network_.arrays.push_back({declaration.name, {{{1, size}, 1}}, universe, own.first, size});
}

// Expressions read them as arrays, such as route.previous. They come after all that operators number.
void Grounder::name_list_parts() {
  for (const ListArray& own : network_.lists)
    for (int part = 0; part < ListArray::kParts; ++part) {
      const std::string name = network_.arrays[own.array].name + "." + ListArray::kNames[part];
      const Range indices = part < ListArray::First ? own.elements : own.lists;
      arrays_[name] = int(network_.arrays.size());
      network_.arrays.push_back({name, {{indices, 1}}, -1, own.cell(part, 0), int32_t(indices.size())});
    }
}

// A derived variable takes over its definition's node, which saves a step in every update.
void Grounder::define_array(const Declaration& declaration) {
  const Array& array = network_.arrays[arrays_.at(declaration.name)];
  int32_t variable = array.first;
  const auto begin = Int(network_.nodes.size());
  const auto names_it = [&](const Declaration& other) {
    return other.kind == Declaration::Kind::Constraint && other.terms.at(0).text == "acyclic" &&
           std::ranges::count(other.terms[0].items, array.name, &Term::text);
  };
  // An inner node may not be shared with what lies outside.
  const bool recurs = is_defining_recurrence_ = std::ranges::any_of(model_, names_it);
  if (recurs) lookups_.clear();
  each_index(declaration, array.axes, [&] {
    int32_t definition = node_of(expression(declaration.terms[0]));
    if (definition < network_.variables || network_.nodes[definition].op == Op::Bucket ||
        (recurs && definition < begin) || (recurs && network_.nodes[definition].op == Op::Constant))
      definition = make({.op = Op::Sum}, {{Operand{definition, 1}}});
    network_.nodes[variable] =
        recurs ? Node{.op = Op::Recurrent, .k = definition} : network_.nodes[definition];
    origins_[variable++] = origins_[definition];
  });
  if (recurs) lookups_.clear();
  is_defining_recurrence_ = false;
  made_for_[array.name] = {begin, Int(network_.nodes.size()) - 1};
}

void Grounder::set_objective(const Declaration& declaration) {
  network_.sense = declaration.name == "maximise" ? -1 : 1;
  network_.objective = node_of(expression(declaration.terms.at(0)));
  // A worst case is flat under most moves, so the search also watches the sum of its items.
  const Node worst = network_.nodes[network_.objective];
  if (worst.op == (network_.sense > 0 ? Op::Greatest : Op::Least))
    network_.tie_break = make({.op = Op::Sum, .first = worst.first, .count = worst.count});
}

}  // namespace noodle
