// Reads the recurrence off the middle position, and then tests it on whole permutations.
#include "orders/positions/ladder.hpp"

#include <numeric>

#include "orders/reducer.hpp"

namespace noodle {
namespace {

constexpr size_t kWidest = 400;
constexpr int kTests = 6;

// The nodes that a position hands on: it is the last that they read, and the objective needs them later.
std::array<std::vector<int32_t>, 2> handed_on(const Network& network, const Layout& layout,
                                              int32_t position) {
  std::vector<int32_t> last(network.nodes.size(), -1);
  std::vector<char> is_needed(last.size()), is_handed(last.size());
  std::iota(last.begin() + layout.first, last.begin() + layout.first + layout.size, 0);
  for (int32_t id : network.order)
    network.each_input(network.nodes[id], [&](int32_t input) { last[id] = std::max(last[id], last[input]); });
  is_needed[network.objective] = 1;
  for (auto id = network.order.rbegin(); id != network.order.rend(); ++id)
    if (is_needed[*id])
      network.each_input(network.nodes[*id], [&](int32_t input) {
        is_needed[input] = 1, is_handed[input] |= last[input] < last[*id];
      });
  std::array<std::vector<int32_t>, 2> rows;
  for (int32_t id : network.order)
    if (is_handed[id] && (last[id] == position - 1 || last[id] == position))
      rows[last[id] == position].push_back(id);
  for (auto& row : rows)
    std::ranges::sort(row, {}, [&](int32_t id) { return std::pair(network.nodes[id].level, id); });
  return rows;
}

bool read_gates(const Instance& instance, LadderModel& model) {
  const Layout& layout = model.layout;
  const int32_t middle = layout.size / 2;
  const auto [before, own] = handed_on(instance.network, layout, middle);
  if (own.empty() || own.size() != before.size() || own.size() > kWidest) return false;
  std::vector<char> is_symbol(instance.network.nodes.size());
  for (size_t i = 0; i < own.size(); ++i) is_symbol[own[i]] = is_symbol[before[i]] = 1;
  Reducer reducer(instance, is_symbol);
  reducer.drops_floors = true;
  // For each element and value: its terms, by the number of their source, which is 0 for a constant.
  std::vector<std::map<int32_t, Values>> terms(own.size());
  for (int32_t element = 0; element < layout.size; ++element) {
    reducer.begin();
    reducer.assume(layout.first + middle, layout.low + element);
    for (size_t i = 0; i < own.size(); ++i) {
      const Form form = reducer.expand(own[i]);
      if (form.kind != Form::Greatest) return false;
      for (const auto& [plus, minus, offset] : reducer.terms(form)) {
        if (minus >= 0) return false;
        const auto earlier = std::ranges::find(before, plus);
        const Int source = plus < 0                  ? 0
                           : earlier != before.end() ? before.begin() - earlier - 1
                                                     : std::ranges::find(own, plus) - own.begin() + 1;
        terms[i].try_emplace(int32_t(source), layout.size, kNever / 4).first->second[element] = offset;
      }
    }
  }
  // A value with more than two terms takes several gates.
  std::vector<int32_t> slots;
  for (int32_t slot = 0; const auto& each : terms)
    slots.push_back(slot += std::max(1, int32_t(each.size()) - 1));
  const int32_t width = slots.back() + 1;
  std::vector<Values> lags;
  for (const auto& each : terms) {
    std::vector<std::pair<int32_t, Values>> sources;
    for (const auto& [source, lag] : each)
      sources.emplace_back(source == 0  ? 0
                           : source < 0 ? slots[-source - 1] - width
                                        : slots[source - 1],
                           lag);
    if (sources.size() == 1) sources.emplace_back(sources[0]);
    for (size_t i = 1; i < sources.size(); ++i) {
      model.gates.push_back({sources[i - 1].first, sources[i].first});
      lags.push_back(sources[i - 1].second), lags.push_back(sources[i].second);
      sources[i] = {int32_t(model.gates.size()), Values(layout.size)};
    }
  }
  for (int32_t element = 0; element < layout.size; ++element)
    for (const Values& lag : lags) model.lags.push_back(lag[element]);
  return true;
}

// The plain form is faster. Whether it gives the same rows is tested, as there are many ways to spell it.
void simplify(LadderModel& model) {
  const int32_t width = model.width(), size = model.layout.size;
  Gates plain{{}, {}, true};
  for (int32_t slot = 1; slot < width; ++slot) plain.gates.push_back({slot - width, slot - 1});
  Values rows(4 * width);
  Int *const own = &rows[width], *const other = &rows[3 * width];
  for (int32_t element = 0; element < size; ++element) {
    model.climb(element, own);
    for (int32_t slot = 1; slot < width; ++slot)
      plain.lags.insert(plain.lags.end(), 2, own[slot] - own[slot - 1]);
  }
  if (std::ranges::min(plain.lags) < 0) return;
  Random random(1);
  for (int32_t step = 0; step < 4 * kTests * size; ++step) {
    if (step % size == 0) std::ranges::fill(rows, 0);
    const auto element = int32_t(random.below(size));
    model.climb(element, own), plain.climb(element, other);
    if (!std::equal(own, own + width, other)) return;
    std::copy_n(own, width, own - width), std::copy_n(other, width, other - width);
  }
  static_cast<Gates&>(model) = std::move(plain);
}

bool find_result(const Instance& instance, LadderModel& model) {
  const Network& network = instance.network;
  const Layout& layout = model.layout;
  const int32_t width = model.width();
  Values values(network.decisions), rows((layout.size + 1) * width), gaps;
  std::vector<char> fits(width, 1);
  for (int32_t v = 0; v < network.decisions; ++v) values[v] = network.bounds[v].low;
  const std::span order(values.data() + layout.first, layout.size);
  std::iota(order.begin(), order.end(), layout.low);
  Evaluator evaluator(instance);
  Random random(1);
  for (int test = 0; test < kTests; ++test) {
    random.shuffle(order);
    evaluator.reset(values.data());
    for (int32_t at = 0; at < layout.size; ++at)
      model.climb(int32_t(order[at] - layout.low), &rows[(at + 1) * width]);
    // At its cap, the objective says nothing.
    if (evaluator.objective() == network.bounds[network.objective].high) continue;
    for (int32_t slot = 0; slot < width; ++slot) {
      const Int gap = network.sense * evaluator.objective() - rows[layout.size * width + slot];
      if (std::ssize(gaps) == slot) gaps.push_back(gap);
      fits[slot] &= gap == gaps[slot];
    }
  }
  for (model.result = width - 1; model.result > 0 && !gaps.empty(); --model.result)
    if (fits[model.result]) return model.constant = gaps[model.result], true;
  return false;
}

}  // namespace

std::unique_ptr<OrderModel> find_ladder(const Instance& instance, const Layout& layout) {
  const Network& network = instance.network;
  if (layout.kind != Layout::Positions || layout.size < 3) return nullptr;
  auto model = std::make_unique<LadderModel>(instance, layout);
  if (!read_gates(instance, *model) || !find_result(instance, *model)) return nullptr;
  simplify(*model);
  model->kind = OrderModel::Ladder;
  model->first_element = layout.low;
  model->is_element.assign(model->decided = layout.size, 1);
  std::vector<char> is_absorbed;
  for (const Constraint& constraint : network.constraints)
    is_absorbed.push_back(network.nodes[constraint.node].op == Op::AllDifferent &&
                          is_over(network, network.nodes[constraint.node], layout));
  model->residual.emplace(network, is_absorbed, Summands{model->constant}, std::vector<int32_t>{});
  return model;
}

}  // namespace noodle
