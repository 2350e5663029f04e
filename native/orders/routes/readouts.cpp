#include "orders/routes/readouts.hpp"

namespace noodle {
namespace {

using Part = ListArray::Part;
// With its element, or its list past those.
using Owned = std::pair<int32_t, Readout>;

std::vector<Owned> cells_of(const RouteModel& model) {
  const Layout& layout = model.layout;
  const int32_t n = layout.size;
  std::vector<Owned> found;
  for (int part = 0; layout.cells && part < ListArray::kParts; ++part)
    for (int32_t i = 0; i < (part < Part::First ? n : layout.lists()); ++i)
      found.push_back({i + (part < Part::First ? 0 : n), {layout.cells->cell(part, i), part}});
  for (int32_t i = 0; !layout.cells && i < n; ++i)
    if (layout.kind == Layout::Positions)
      found.push_back({n, {layout.first + i, Readout::At, i}});
    else if (model.is_element[i])
      found.push_back({i, {layout.first + i, Part::Next}});
  for (int32_t list = 0; list < std::ssize(layout.heads); ++list)
    found.push_back({n + list, {layout.first + layout.heads[list], Part::First}});
  return found;
}

void add_states(RouteModel& model, std::vector<Owned>& found) {
  model.lists_at.assign(2 * model.stops(), -1);
  for (int32_t list = 0; list < model.lists; ++list)
    model.lists_at[2 * model.head(list)] = model.lists_at[2 * model.tail(list) + 1] = list;
  for (int32_t v = 0; v < model.network.variables; ++v) {
    const auto [chain, stop, offset, floor] = model.carried[v];
    if (chain < 0) continue;
    const int32_t list = stop < 0 ? 0 : model.lists_at[2 * stop + model.chains[chain].forwards];
    found.push_back({list < 0 ? stop : model.layout.size + list, {v, Readout::State}});
  }
}

// Otherwise such an Element would need the whole of its array.
void add_neighbours(const RouteModel& model, std::vector<Owned>& found) {
  const Network& network = model.network;
  std::vector<int32_t> cell_at(network.decisions, -1);
  for (size_t i = 0; i < found.size(); ++i)
    if (const int32_t kind = found[i].second.kind; kind >= Part::Previous && kind <= Part::Last)
      cell_at[found[i].second.node] = int32_t(i);
  std::map<int32_t, bool> is_carried;
  for (int32_t id : network.order) {
    const Node& node = network.nodes[id];
    if (node.op != Op::Element || node.a >= network.decisions || cell_at[node.a] < 0 ||
        !network.bounds[node.b].fixed())
      continue;
    const auto [known, fresh] = is_carried.try_emplace(node.c);
    if (fresh)
      known->second = std::ranges::all_of(network.operands_of(network.nodes[node.c]), [&](Operand item) {
        return model.carried[item.node].chain >= 0 || network.bounds[item.node].fixed();
      });
    const Owned cell = found[cell_at[node.a]];
    if (known->second) found.push_back({cell.first, {id, Readout::Neighbour, cell.second.kind}});
  }
}

void find_partners(RouteModel& model) {
  constexpr size_t kMostSteps = 60, kMostPartners = 4;
  const Network& rest = model.residual->instance.network;
  std::vector<int32_t> owners(rest.nodes.size(), -1);
  for (int32_t element = 0; element < model.layout.size; ++element)
    for (const Readout& each : model.read[element]) owners[each.node] = element;
  model.partners.resize(model.layout.size);
  for (const Constraint& constraint : rest.constraints) {
    std::vector<int32_t> open{constraint.node}, met;
    for (size_t i = 0; i < open.size() && open.size() < kMostSteps; ++i) {
      if (owners[open[i]] >= 0 && !std::ranges::count(met, owners[open[i]])) met.push_back(owners[open[i]]);
      if (rest.nodes[open[i]].count < Int(kMostSteps))
        rest.each_input(rest.nodes[open[i]], [&](int32_t input) { open.push_back(input); });
    }
    for (int32_t element : met)
      for (int32_t other : met)
        if (auto& own = model.partners[element]; other != element && met.size() <= kMostPartners &&
                                                 own.size() < kMostPartners &&
                                                 !std::ranges::count(own, other))
          own.push_back(other);
  }
}

}  // namespace

void find_readouts(RouteModel& model, const std::vector<char>& is_absorbed, const Summands& objective) {
  const int32_t n = model.layout.size;
  std::vector<Owned> all = cells_of(model);
  add_neighbours(model, all);
  add_states(model, all);
  std::vector<int32_t> given;
  for (int32_t number = 0; number < std::ssize(model.totals); ++number) {
    const Total& total = model.totals[number];
    if (total.is_global) given.push_back(total.nodes[0]), model.reads_totals = true;
    for (int32_t list = 0; list < std::ssize(total.nodes) && !total.is_global; ++list)
      all.push_back({n + list, {total.nodes[list], Readout::Total, number}});
  }
  for (const auto& [owner, readout] : all) given.push_back(readout.node);
  model.residual.emplace(model.network, is_absorbed, objective, given);
  model.written.resize(n + model.lists), model.read.resize(n + model.lists);
  for (const auto& [owner, readout] : all) {
    if (model.network.is_free(readout.node))
      model.written[owner].push_back(readout), model.decided += !model.network.bounds[readout.node].fixed();
    if (!model.residual->reads(readout.node)) continue;
    model.read[owner].push_back(readout);
    if (owner < n || (readout.kind == Readout::State && model.carried[readout.node].stop < 0)) continue;
    (readout.kind == Readout::Total || readout.kind == Part::Size ? model.reads_totals : model.reads_ends) =
        true;
  }
  find_partners(model);
}

}  // namespace noodle
