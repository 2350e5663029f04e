// Parts a model into what the arcs of an order say, and the rest.
#include "orders/routes/chains.hpp"
#include "orders/routes/readouts.hpp"
#include "orders/routes/sites.hpp"

namespace noodle {
namespace {

constexpr int kSamplesPerStop = 6, kListsTried = 6, kMostSamples = 12'000;

class RouteFinder {
 public:
  explicit RouteFinder(RouteModel& model)
      : model_(model),
        network_(model.network),
        layout_(model.layout),
        n_(layout_.size),
        sites_(find_sites(model)),
        reader_(model),
        is_absorbed_(network_.constraints.size()) {
    model.leaving.resize(model.stops()), model.entering.resize(model.stops());
    model.carried.resize(network_.variables);
  }

  void run() {
    Summands objective = summands({{network_.objective, network_.sense}});
    rest_.constant = objective.constant;
    if (layout_.kind == Layout::Positions) {
      place_by_position(objective);
    } else {
      draw_samples();
      if (layout_.cells) find_list_totals();
      find_global_totals(objective);
      for (const Operand& term : objective.terms) place_cost(term);
      for (int32_t c = 0; c < std::ssize(network_.constraints); ++c) place_constraint(c);
      place_definitions();
      check_on_samples();
      const std::vector<char> passes = find_chains(model_, samples_, fixed_);
      if (layout_.kind == Layout::Successors) choose_heads(passes);
      keep_summarised();
    }
    model_.lists = layout_.lists();
    model_.is_element.assign(n_, 1);
    for (int32_t head : layout_.heads) model_.is_element[head] = 0;
    absorb_globals();
    find_readouts(model_, is_absorbed_, rest_);
  }

 private:
  Summands summands(std::vector<Operand> roots) const {
    return summands_of(model_.instance, std::move(roots),
                       [&](int32_t id) { return sites_[id].kind != Site::Many; });
  }
  bool is_plain(int32_t node) const { return sites_[node].is_local() && !sites_[node].reads_symbol; }
  void place(ArcTerm term, Site site) {
    (site.kind == Site::Leaving ? model_.leaving : model_.entering)[site.stop].push_back(term);
  }

  // The cost of a pair must be the same at every position, except that the last may add something of its own.
  void place_by_position(const Summands& objective) {
    for (const Operand& term : objective.terms)
      is_plain(term.node) ? place({term.node, kCost, term.weight}, sites_[term.node])
                          : rest_.terms.push_back(term);
    const auto cost = [&](int32_t position, int32_t from, int32_t to) {
      reader_.assume_at(position, from, to);
      Int total = 0;
      for (const ArcTerm& term : model_.entering[position]) {
        const Form form = reader_.reducer.form(term.node);
        total = form.is_constant() && total != kNever ? total + term.weight * form.value : kNever;
      }
      return total;
    };
    bool is_uniform = n_ >= 4, has_pairs = false;
    for (int32_t position = 0; position < n_ && is_uniform; ++position)
      for (int i = 0; i < kSamplesPerStop; ++i) {
        const auto to = int32_t(random_.below(n_)), from = other_than(to), second = other_than(to);
        const Int own = cost(position, from, to), usual = cost(n_ / 2, from, to),
                  changed = cost(n_ / 2, second, to);
        has_pairs |= usual != changed;
        is_uniform &=
            own != kNever &&
            (position == 0 ||
             (position < n_ - 1 ? own == usual : own - usual == cost(position, second, to) - changed));
      }
    if (!is_uniform) rest_ = objective, model_.entering.assign(n_ + 1, {});
    // Where nothing runs along the array, swaps do as well and cost less.
    model_.is_promising = n_ >= 4 && ((is_uniform && has_pairs) || network_.levels > n_ + 3);
  }

  int32_t other_than(int32_t stop) {
    return n_ < 2 ? stop : int32_t((stop + 1 + random_.below(n_ - 1)) % n_);
  }

  int32_t fixed_successor(int32_t stop) const {
    const Implied& implied = model_.instance.implied();
    return !implied.refuted && implied.ranges[layout_.first + stop].fixed()
               ? int32_t(implied.ranges[layout_.first + stop].low - layout_.low)
               : -1;
  }

  void draw_samples() {
    std::vector<int32_t> sources, targets;
    std::vector<char> is_taken(model_.stops());
    for (int32_t stop = 0; stop < n_; ++stop) {
      const int32_t fixed = layout_.cells ? -1 : fixed_successor(stop);
      if (fixed >= 0)
        samples_.push_back({stop, fixed}), is_taken[fixed] = 1;
      else
        sources.push_back(stop);
      if (layout_.leaves_out) samples_.push_back({stop, stop});
    }
    for (int32_t stop = 0; stop < n_; ++stop)
      if (!is_taken[stop]) targets.push_back(stop);
    const auto draw = [&](const std::vector<int32_t>& among) { return among[random_.below(among.size())]; };
    const auto add = [&](int32_t from, int32_t to) {
      if (from != to) samples_.push_back({from, to, int32_t(random_.below(layout_.lists()))});
    };
    const int rounds = std::clamp(kMostSamples / std::max(1, n_), 2, kSamplesPerStop);
    for (int i = 0; i < rounds && !sources.empty() && !targets.empty(); ++i) {
      for (int32_t stop : sources) add(stop, draw(targets));
      for (int32_t stop : targets) add(draw(sources), stop);
      for (int32_t end = n_; end < model_.stops(); ++end) add(end, draw(targets)), add(draw(sources), end);
    }
    for (int32_t stop = 0; stop < n_ && layout_.cells; ++stop) {
      const auto end = int32_t(n_ + random_.below(layout_.lists()));
      add(end, stop), add(stop, end);
    }
    // In a small circuit every arc is tried, as a term may speak of just one.
    if (!layout_.cells && n_ <= 40)
      for (int32_t from : sources)
        for (int32_t to : targets) add(from, to);
  }

  int32_t add_total(Total total) { return model_.totals.push_back(std::move(total)), model_.sums() - 1; }

  void find_list_totals() {
    const ListArray& cells = *layout_.cells;
    for (int32_t id : network_.order) {
      if (network_.nodes[id].op != Op::Scatter || network_.nodes[id].count != n_) continue;
      const auto items = network_.operands_of(network_.nodes[id]);
      const auto& [keys, first] = network_.detail<Buckets>(network_.nodes[id]);
      bool fits = keys == cells.lists;
      Total total{.weights = Values(layout_.lists()), .limits = std::vector(layout_.lists(), kAnything)};
      for (int32_t element = 0; element < n_ && fits; ++element) {
        const Node& item = network_.nodes[items[element].node];
        fits = item.a == cells.cell(ListArray::ListOf, element) &&
               (network_.bounds[item.b].fixed() ||
                (is_plain(item.b) && sites_[item.b].stop == element && is_alike_in_all_lists(item.b)));
        if (network_.bounds[item.b].fixed()) total.amounts.push_back(network_.bounds[item.b].low);
      }
      if (!fits) continue;
      if (std::ssize(total.amounts) < n_) total.amounts.clear();
      for (int32_t list = 0; list < layout_.lists(); ++list)
        total.nodes.push_back(first + list), total_of_[first + list] = {model_.totals.size(), list};
      const int32_t field = add_total(std::move(total));
      for (int32_t element = 0; element < n_; ++element) {
        const int32_t value = network_.nodes[items[element].node].b;
        place({.node = value, .field = field, .is_item = true},
              {.kind = sites_[value].kind, .stop = element});
      }
    }
  }

  // Whether it is a number on arcs, and the same whichever list they are in.
  bool is_alike_in_all_lists(int32_t node) {
    const Site site = sites_[node];
    for (int i = 0; i < 2 && site.stop < n_; ++i) {
      const int32_t other = other_than(site.stop);
      std::optional<Int> seen;
      for (int tried = 0; tried < (site.reads_list ? kListsTried : 1); ++tried) {
        const auto list = int32_t(tried < 2 ? tried * (layout_.lists() - 1) : random_.below(layout_.lists()));
        reader_.assume(site.kind == Site::Leaving ? Arc{site.stop, other, list}
                                                  : Arc{other, site.stop, list});
        const Form form = reader_.reducer.form(node);
        if (form.kind == Form::Unknown) return false;
        Int digest = form.value;
        for (const Difference& term : reader_.reducer.terms(form))
          digest = Int(mix(digest, term.offset + term.plus));
        if (seen.value_or(digest) != digest) return false;
        seen = digest;
      }
    }
    return true;
  }

  // Sums over most arcs, which something other than the objective's own sum reads.
  void find_global_totals(const Summands& objective) {
    std::vector<int32_t> open;
    std::vector<char> seen(network_.nodes.size());
    for (const Constraint& constraint : network_.constraints) open.push_back(constraint.node);
    for (const Operand& term : objective.terms) open.push_back(term.node);
    while (!open.empty()) {
      const int32_t id = open.back();
      open.pop_back();
      const Node& node = network_.nodes[id];
      if (sites_[id].kind != Site::Many || std::exchange(seen[id], 1) || node.op == Op::Bucket) continue;
      const Summands parts =
          node.op == Op::Sum && model_.totals.size() < 8 ? summands({{id, 1}}) : Summands{};
      const auto fits = [&](Operand term) { return is_plain(term.node) && is_alike_in_all_lists(term.node); };
      if (2 * std::ssize(parts.terms) <= n_ || !std::ranges::all_of(parts.terms, fits)) {
        network_.each_input(node, [&](int32_t input) { open.push_back(input); });
        continue;
      }
      const int32_t field = add_total({.nodes = {id}, .is_global = true, .weights = {parts.constant}});
      for (const Operand& term : parts.terms) place({term.node, field, term.weight}, sites_[term.node]);
    }
  }

  // For a term that reads only which list an element is in. False if it is no number then.
  bool place_membership(int32_t node, Price weight) {
    const int32_t element = sites_[node].stop;
    Values values;
    for (int32_t list = -1; list < layout_.lists(); ++list) {
      reader_.reducer.begin();
      reader_.reducer.assume(layout_.cells->cell(ListArray::ListOf, element),
                             layout_.cells->lists.low + list);
      if (!reader_.reducer.form(node).is_constant()) return false;
      values.push_back(reader_.reducer.form(node).value);
    }
    model_.memberships.resize(n_);
    model_.memberships[element].resize(values.size());
    for (size_t i = 0; i < values.size(); ++i)
      model_.memberships[element][i] =
          model_.memberships[element][i] + Price{weight.violation * values[i], weight.objective * values[i]};
    return true;
  }
  bool is_membership(int32_t node) const {
    return sites_[node].kind == Site::Member && sites_[node].reads_list;
  }

  void place_cost(Operand term) {
    if (const auto total = total_of_.find(term.node); total != total_of_.end())
      model_.totals[total->second.first].weights[total->second.second] += term.weight;
    else if (is_membership(term.node) ? !place_membership(term.node, {0, term.weight}) : !is_plain(term.node))
      rest_.terms.push_back(term);
    else if (!is_membership(term.node))
      place({term.node, kCost, term.weight, -1, -1, false, is_alike_in_all_lists(term.node)},
            sites_[term.node]);
  }

  bool place_limit(const Node& node) {
    if (node.op != Op::Excess) return false;
    const Summands parts = summands({{node.a, 1}, {node.b, -1}});
    if (parts.terms.size() != 1 || !total_of_.contains(parts.terms[0].node)) return false;
    const auto [number, list] = total_of_[parts.terms[0].node];
    Range& limit = model_.totals[number].limits[list];
    limit = overlap(limit, divided(at_most(-parts.constant - node.k), parts.terms[0].weight));
    return true;
  }

  void place_constraint(int32_t c) {
    const int32_t node = network_.constraints[c].node;
    const Site site = sites_[node];
    const ArcTerm term{node, kRelation, 1, c};
    if (std::ranges::count(layout_.implied_types, network_.constraints[c].type)) return;
    if (is_membership(node))
      is_absorbed_[c] = place_membership(node, {1, 0});
    else if (site.is_local() && (!site.reads_list || is_alike_in_all_lists(node)))
      place(term, site);
    else if (site.kind == Site::None && site.reads_symbol)
      fixed_.push_back(term);
    else if (!total_of_.empty())
      is_absorbed_[c] = place_limit(network_.nodes[node]);
  }

  void place_definitions() {
    for (const Recurrence& recurrence : network_.recurrences)
      for (int32_t v : recurrence.variables) {
        ArcTerm term{int32_t(network_.nodes[v].k), kRelation, 1, -1, v};
        const Site site = sites_[term.node];
        term.is_summarised = !site.is_local() || !site.reads_list || is_alike_in_all_lists(term.node);
        site.is_local() ? place(term, site) : fixed_.push_back(term);
      }
  }

  void check_on_samples() {
    for (Arc arc : samples_) {
      reader_.assume(arc);
      for (auto* terms : {&model_.leaving[arc.from], &model_.entering[arc.to]})
        for (ArcTerm& term : *terms)
          if (term.field == kCost) term.is_summarised &= reader_.reducer.form(term.node).is_constant();
    }
  }

  // A list begins wherever every chain starts afresh.
  void choose_heads(const std::vector<char>& passes) {
    const noodle::Routes* loads = nullptr;
    for (const Constraint& constraint : network_.constraints)
      if (const Node& node = network_.nodes[constraint.node];
          node.op == Op::RouteCapacity && is_over(network_, node, layout_))
        loads = &network_.detail<Routes>(node);
    std::vector<int32_t> heads;
    for (int32_t stop = 0; stop < n_ && (loads || !model_.chains.empty()); ++stop)
      if (!passes[stop] && (!loads || loads->is_depot[stop]) && (fixed_successor(stop) != stop))
        heads.push_back(stop);
    // Of a subcircuit, only stops that must be visited can be.
    const auto is_optional = [&](int32_t stop) { return layout_.leaves_out && may_loop(stop); };
    std::erase_if(heads, is_optional);
    for (int32_t stop = 0; stop < n_ && heads.empty(); ++stop)
      if (!is_optional(stop)) heads.push_back(stop);
    model_.is_promising = !heads.empty() && std::ssize(heads) < n_;
    if (heads.empty()) heads.push_back(0);
    if (!model_.chains.empty())
      std::ranges::stable_sort(heads, {}, [&](int32_t stop) {
        return std::max<Int>(0, model_.chains[0].floors[stop]) * (fixed_successor(stop) < 0);
      });
    layout_.heads = heads;
    link_heads();
  }

  bool may_loop(int32_t stop) {
    const Implied& implied = model_.instance.implied();
    Values record(model_.fields());
    reader_.fill({stop, stop}, record.data());
    return record[kViolation] == 0 &&
           (implied.refuted || implied.ranges[layout_.first + stop].holds(layout_.low + stop));
  }

  // Fixed arcs between heads make runs of them. The nth open list ends at the nth run, if that gives one
  // circuit.
  void link_heads() {
    const std::vector<int32_t>& heads = layout_.heads;
    const auto count = int32_t(heads.size());
    std::vector<int32_t>& following = layout_.following;
    std::vector<int32_t> open, starts;
    following.assign(count, -1);
    std::vector<char> is_entered(count);
    for (int32_t list = 0; list < count; ++list) {
      const auto fixed = fixed_successor(heads[list]) < 0
                             ? heads.end()
                             : std::ranges::find(heads, fixed_successor(heads[list]));
      if (fixed == heads.end() || is_entered[fixed - heads.begin()])
        open.push_back(list);
      else
        is_entered[following[list] = int32_t(fixed - heads.begin())] = 1;
    }
    for (int32_t list = 0; list < count; ++list)
      if (!is_entered[list]) starts.push_back(list);
    for (size_t shift = 0; shift < open.size(); ++shift) {
      for (size_t i = 0; i < open.size(); ++i) following[open[i]] = starts[(i + shift) % open.size()];
      int32_t length = 1;
      for (int32_t list = following[0]; list != 0; list = following[list]) ++length;
      if (length == count) return;
    }
    for (int32_t list = 0; list < count; ++list) following[list] = (list + 1) % count;
  }

  void keep_summarised() {
    const auto drop = [&](const ArcTerm& term) {
      if (term.constraint >= 0) is_absorbed_[term.constraint] = term.is_summarised;
      if (term.field == kCost && !term.is_summarised) rest_.terms.push_back({term.node, term.weight});
      return !term.is_summarised || (term.defined >= 0 && model_.carried[term.defined].chain < 0);
    };
    std::erase_if(fixed_, drop);
    for (auto* side : {&model_.leaving, &model_.entering})
      for (auto& terms : *side) std::erase_if(terms, drop);
  }

  void absorb_globals() {
    for (size_t c = 0; c < is_absorbed_.size(); ++c) {
      const Node& node = network_.nodes[network_.constraints[c].node];
      const bool is_own = !layout_.cells && is_over(network_, node, layout_);
      const auto is_inward = [&](Operand item) {
        return sites_[item.node].kind == Site::Entering || network_.bounds[item.node].fixed();
      };
      const bool is_inverse = layout_.kind == Layout::Successors && node.count == n_ &&
                              std::ranges::all_of(network_.operands_of(node), is_inward);
      const Op own_kind = layout_.kind == Layout::Positions ? Op::AllDifferent
                          : layout_.leaves_out              ? Op::Subcircuit
                                                            : Op::Circuit;
      if (node.op == own_kind || node.op == Op::AllDifferent) is_absorbed_[c] |= is_own || is_inverse;
      is_absorbed_[c] |= std::ranges::count(layout_.implied_types, network_.constraints[c].type) > 0;
      if (node.op == Op::Recurrence)
        is_absorbed_[c] = model_.carried[network_.recurrences[node.detail].variables[0]].chain >= 0;
      if (node.op == Op::RouteCapacity && is_own && layout_.kind == Layout::Successors)
        is_absorbed_[c] = absorb_loads(network_.detail<Routes>(node));
    }
  }

  bool absorb_loads(const Routes& loads) {
    Values demands = loads.demands;
    for (int32_t stop = 0; stop < n_; ++stop) {
      if (bool(loads.is_depot[stop]) == bool(model_.is_element[stop])) return false;
      if (loads.is_depot[stop]) demands[stop] = 0;
    }
    add_total({.weights = Values(model_.lists),
               .limits = std::vector(model_.lists, at_most(loads.capacity)),
               .amounts = demands});
    model_.demands.push_back(std::move(demands));
    return true;
  }

  RouteModel& model_;
  const Network& network_;
  Layout& layout_;
  const int32_t n_;
  const std::vector<Site> sites_;
  ArcReader reader_;
  Random random_{1};
  std::vector<Arc> samples_;
  std::vector<ArcTerm> fixed_;
  std::map<int32_t, std::pair<size_t, int32_t>> total_of_;  // for a bucket, with its list
  std::vector<char> is_absorbed_;
  Summands rest_;
};

}  // namespace

std::unique_ptr<OrderModel> find_routes(const Instance& instance, Layout layout) {
  auto model = std::make_unique<RouteModel>(instance, std::move(layout));
  model->first_element = model->layout.low;
  model->leaves_out = model->layout.leaves_out;
  if (model->layout.cells) model->first_list = model->layout.cells->lists.low;
  RouteFinder(*model).run();
  model->has_choices = model->lists > 1;
  return model;
}

}  // namespace noodle
