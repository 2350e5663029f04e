#include "orders/routes/sites.hpp"

namespace noodle {
namespace {

Site joined(Site a, Site b, bool by_position) {
  Site both = std::pair(a.kind, a.stop) < std::pair(b.kind, b.stop) ? b : a;
  both.reads_symbol = a.reads_symbol || b.reads_symbol;
  both.reads_list = a.reads_list || b.reads_list;
  if (!a.is_local() || !b.is_local()) return both;
  const int32_t span = both.stop - std::min(a.stop - a.is_pair, b.stop - b.is_pair);
  const bool agree = by_position
                         ? span <= 1
                         : a.stop == b.stop && (a.kind == b.kind || std::min(a.kind, b.kind) == Site::Member);
  both.is_pair = by_position && span == 1;
  if (!agree) both.kind = Site::Many;
  return both;
}

class SiteFinder {
 public:
  explicit SiteFinder(RouteModel& model)
      : model_(model), network_(model.network), layout_(model.layout), sites_(network_.nodes.size()) {
    model.is_symbol.resize(network_.nodes.size());
    model.inward.resize(model.stops());
  }

  std::vector<Site> run() {
    for (int32_t v = 0; v < network_.variables; ++v)
      if (network_.nodes[v].op == Op::Recurrent || (network_.is_free(v) && !network_.bounds[v].fixed()))
        sites_[v] = of_variable(v), model_.is_symbol[v] = sites_[v].reads_symbol;
    for (int32_t id : network_.order) label(id);
    for (const Recurrence& recurrence : network_.recurrences)
      for (int32_t id : recurrence.inner) {
        if (network_.nodes[id].op == Op::Element) sites_[network_.nodes[id].c].reads_symbol = true;
        label(id);
      }
    return std::move(sites_);
  }

 private:
  int32_t stop_of(int32_t node) const {
    return node >= layout_.first && node < layout_.first + layout_.size ? node - layout_.first : -1;
  }

  Site of_variable(int32_t v) const {
    if (layout_.cells && layout_.cells->holds(v)) {
      using enum ListArray::Part;
      int part = ListOf;
      while (v >= layout_.cells->cell(part + 1, 0)) ++part;
      const int32_t stop = v - layout_.cells->cell(part, 0) + (part >= First ? layout_.size : 0);
      if (part == ListOf) return {.kind = Site::Member, .reads_list = true, .stop = stop};
      if (part == Position || part == Size) return {Site::Many};
      return {.kind = part == Next || part == First ? Site::Leaving : Site::Entering, .stop = stop};
    }
    if (!layout_.cells && stop_of(v) >= 0)
      return {.kind = layout_.kind == Layout::Successors ? Site::Leaving : Site::Entering,
              .stop = stop_of(v)};
    return network_.is_of_list(v) || layout_.kind == Layout::Positions ? Site{Site::Many}
                                                                       : Site{.reads_symbol = true};
  }

  void label(int32_t id) {
    const Node& node = network_.nodes[id];
    Site& site = sites_[id];
    if (node.op == Op::Recurrent || network_.bounds[id].fixed()) return;
    network_.each_input(
        node, [&](int32_t input) { site = joined(site, sites_[input], layout_.kind == Layout::Positions); });
    // Which of an array's variables is read shows only on an arc.
    if (node.op == Op::Hull) site = {.reads_symbol = site.reads_symbol};
    if (node.op == Op::Bucket) site.kind = Site::Many;
    const bool compares = node.op == Op::Equal || node.op == Op::NotEqual;
    if (compares && layout_.cells && node.a < network_.decisions && site.kind == Site::Member &&
        network_.bounds[node.b] == exactly(layout_.cells->lists.low - 1))
      site.reads_list = false;
    if (layout_.kind == Layout::Successors && site.kind == Site::Many) find_inward(id);
  }

  // The stop and the successor that a node is 0 without.
  std::optional<std::pair<int32_t, Int>> guard(int32_t id, int depth = 0) const {
    const Node& node = network_.nodes[id];
    if (depth > 3) return {};
    if (node.op == Op::Equal)
      for (const auto& [own, other] : {std::pair{node.a, node.b}, {node.b, node.a}})
        if (stop_of(own) >= 0 && network_.bounds[other].fixed())
          return std::pair{stop_of(own), network_.bounds[other].low - layout_.low};
    if (node.op == Op::If && network_.bounds[node.b] == exactly(0)) return guard(node.c, depth + 1);
    if (node.op == Op::Sum && node.count == 1 && node.k == 0)
      return guard(network_.operands[node.first].node, depth + 1);
    if (node.op != Op::Product) return {};
    const auto found = guard(node.a, depth + 1);
    return found ? found : guard(node.b, depth + 1);
  }

  // A sum of terms that each count only if their own stop leads to one and the same stop.
  void find_inward(int32_t id) {
    const Node& node = network_.nodes[id];
    if (node.op != Op::Sum && node.op != Op::Bucket) return;
    Int target = node.op == Op::Bucket ? node.k - layout_.low : -1;
    auto& by_stop = tables_[node.op == Op::Bucket ? node.c : id];
    if (!by_stop) {
      std::vector<Operand> table(layout_.size, {-1, 0});
      for (const Operand& item :
           network_.operands_of(node.op == Op::Bucket ? network_.nodes[node.c] : node)) {
        const Node& own = network_.nodes[item.node];
        if (node.op == Op::Bucket && network_.bounds[own.a].fixed()) continue;
        const auto found = node.op == Op::Sum ? guard(item.node) : std::pair{stop_of(own.a), target};
        if (!found || found->first < 0 || (target >= 0 && found->second != target) ||
            table[found->first].node >= 0)
          return;
        target = found->second;
        table[found->first] = node.op == Op::Sum ? item : Operand{own.b, 1};
      }
      by_stop = std::make_shared<std::vector<Operand>>(std::move(table));
    }
    if (target < 0 || target >= layout_.size) return;
    model_.inward[target].push_back({id, node.op == Op::Sum ? node.k : 0, by_stop});
    sites_[id] = {.kind = Site::Entering, .reads_symbol = sites_[id].reads_symbol, .stop = int32_t(target)};
  }

  RouteModel& model_;
  const Network& network_;
  const Layout& layout_;
  std::vector<Site> sites_;
  std::map<int32_t, std::shared_ptr<const std::vector<Operand>>> tables_;
};

}  // namespace

std::vector<Site> find_sites(RouteModel& model) { return SiteFinder(model).run(); }

}  // namespace noodle
