#include "orders/routes/arc_table.hpp"

namespace noodle {
namespace {

constexpr size_t kMostDenseNumbers = 20'000'000, kHashBits = 20, kMostCostRows = 4000;
constexpr size_t kNear = 60, kLeaders = 10, kMostCompared = 1500, kEnoughCompared = 130;
constexpr Int kMostEndArcs = 40'000;

}  // namespace

ArcTable::ArcTable(const RouteModel& model)
    : model_(model),
      reader_(model),
      n_(model.layout.size),
      fields_(model.fields()),
      spare_(fields_),
      near_(n_) {
  for (int32_t element = 0; element < n_; ++element)
    if (model.is_element[element]) elements_.push_back(element);
  classify_lists();
  keys_ = n_ + examples_.size();
  is_dense_ = keys_ * keys_ * fields_ <= kMostDenseNumbers;
  const size_t slots = is_dense_ ? keys_ * keys_ : size_t(1) << kHashBits;
  records_.reset(new Int[slots * fields_]);
  known_.resize(is_dense_ ? slots / 64 + 1 : slots);
  if (keys_ <= kMostCostRows)
    cost_rows_.reset(static_cast<int32_t*>(std::calloc(2 * keys_ * n_ + 1, sizeof(int32_t))));
  study_sums();
}

// By the arcs at their ends: all of them, or as many as can be afforded.
void ArcTable::classify_lists() {
  const size_t step = 1 + elements_.size() * model_.lists / kMostEndArcs;
  std::map<uint64_t, int32_t> numbers;
  for (int32_t list = 0; list < model_.lists; ++list) {
    uint64_t digest = 0;
    const auto add = [&](int32_t from, int32_t to) {
      reader_.fill({from, to}, spare_.data());
      for (Int field : spare_) digest = mix(digest, field);
    };
    add(model_.head(list), model_.tail(list));
    for (size_t i = 0; i < elements_.size(); i += step)
      add(model_.head(list), elements_[i]), add(elements_[i], model_.tail(list));
    const auto [slot, fresh] = numbers.try_emplace(digest, int32_t(numbers.size()));
    classes_.push_back(slot->second);
    if (fresh) examples_.push_back(list);
  }
}

// Nearness goes by the first field that depends on both ends of an arc together.
void ArcTable::study_sums() {
  Random random(1);
  std::vector<char> joins(fields_), is_lopsided(fields_);
  for (int i = 0; i < 40 && elements_.size() >= 4; ++i) {
    int32_t picked[4];
    for (int j = 0; j < 4; ++j) do
        picked[j] = elements_[random.below(elements_.size())];
      while (std::count(picked, picked + j, picked[j]));
    const auto [a, b, c, d] = picked;
    for (size_t field = 0; field < fields_; ++field) {
      const bool is_sum = Int(field) < model_.sums();
      if (field == kViolation || (!is_sum && (field - model_.sums()) % kChainFields != kStep)) continue;
      const auto at = [&](int32_t from, int32_t to) { return (*this)(from, to)[field]; };
      joins[field] |= at(a, c) - at(a, d) != at(b, c) - at(b, d);
      is_lopsided[field] |= at(a, b) != at(b, a);
      is_reversible_ &= !is_sum || at(a, b) + at(b, c) + at(c, a) == at(b, a) + at(c, b) + at(a, c);
    }
  }
  if (const auto first = std::ranges::find(joins, 1); first != joins.end())
    near_field_ = int32_t(first - joins.begin()), is_symmetric_ = !is_lopsided[near_field_];
}

void ArcTable::fill(int32_t from, int32_t to, Int* record) {
  reader_.fill(
      {from < n_ ? from : model_.head(examples_[from - n_]), to < n_ ? to : model_.tail(examples_[to - n_])},
      record);
}

const Int* ArcTable::hashed(int32_t from, int32_t to, size_t arc) {
  const size_t slot = (arc * 0x9e3779b97f4a7c15ULL) >> (64 - kHashBits);
  const bool is_in_use = std::exchange(last_slot_, slot) == slot;
  Int* const record = records_.get() + slot * fields_;
  if (known_[slot] == arc + 1) return record;
  if (is_in_use) return last_slot_ = SIZE_MAX, fill(from, to, spare_.data()), spare_.data();
  known_[slot] = arc + 1;
  return fill(from, to, record), record;
}

Int ArcTable::distance(int32_t a, int32_t b) {
  const auto at = [&](int32_t from, int32_t to) {
    return near_field_ < model_.sums() ? reader_.sum({from, to}, near_field_)
                                       : (*this)(from, to)[near_field_];
  };
  return a == b ? kNever : is_symmetric_ ? at(a, b) : at(a, b) + at(b, a);
}

// With many elements, only those of the nearest few cells are compared.
void ArcTable::find_pivots() {
  const auto step = size_t(std::sqrt(double(elements_.size())) / 3);
  for (size_t i = 0; i < elements_.size(); i += step) pivots_.push_back(elements_[i]);
  cells_.resize(pivots_.size());
  // An element starts from the best of a few pivots, and steps to a nearer one while it can.
  const size_t leaders = std::min(pivots_.size(), kLeaders);
  near_pivots_.resize(pivots_.size());
  for (size_t i = 0; i < pivots_.size(); ++i) {
    std::vector<std::pair<Int, int32_t>> others;
    for (size_t j = 0; j < pivots_.size(); ++j) others.emplace_back(distance(pivots_[i], pivots_[j]), j);
    std::ranges::sort(others);
    for (const auto& [apart, j] : others) near_pivots_[i].push_back(j);
  }
  cell_of_.resize(n_);
  for (int32_t element : elements_) {
    std::pair<Int, size_t> nearest{kLargest, 0};
    for (size_t i = 0; i < leaders; ++i) nearest = std::min(nearest, {distance(element, pivots_[i]), i});
    for (size_t from = SIZE_MAX; std::exchange(from, nearest.second) != nearest.second;)
      for (int32_t i : std::span(near_pivots_[from]).subspan(1, leaders - 1))
        nearest = std::min<std::pair<Int, size_t>>(nearest, {distance(element, pivots_[i]), i});
    cells_[cell_of_[element] = int32_t(nearest.second)].push_back(element);
  }
}

void ArcTable::find_near(int32_t element) {
  std::vector<std::pair<Int, int32_t>> others, cells;
  const auto compare = [&](const std::vector<int32_t>& among) {
    for (int32_t other : among) others.emplace_back(distance(element, other), other);
  };
  if (elements_.size() <= kMostCompared)
    compare(elements_);
  else if (pivots_.empty())
    find_pivots();
  for (size_t i = 0; i < std::min(pivots_.size(), 2 * kLeaders); ++i) {
    const int32_t cell = near_pivots_[cell_of_[element]][i];
    cells.emplace_back(i == 0 ? kNever : distance(element, pivots_[cell]), cell);
  }
  std::ranges::sort(cells);
  for (size_t i = 0; i < cells.size() && others.size() < kEnoughCompared; ++i)
    compare(cells_[cells[i].second]);
  const size_t count = std::min(kNear, others.size());
  std::ranges::partial_sort(others, others.begin() + count);
  for (size_t i = 0; i < count; ++i) near_[element].push_back(others[i].second);
}

}  // namespace noodle
