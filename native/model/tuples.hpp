// The rows of a table constraint, indexed. Constraints on one table share them.
#pragma once

#include <bit>

#include "common/random.hpp"
#include "model/network.hpp"

namespace noodle {

// The detail of a Tuples node, whose operands are all the columns; or of a TupleColumn, whose value is the
// cell under `result` in the row that its operands, the other columns, pick.
class Tuples {
 public:
  Tuples(std::shared_ptr<const Values> cells, int32_t columns, int32_t left_out = -1)
      : width(columns),
        result(left_out),
        rows(int32_t(cells->size() / columns)),
        cells_(std::move(cells)),
        slots_(std::bit_ceil(2 * size_t(rows) + 2), -1),
        by_value_(columns) {
    for (int32_t row = 0; row < rows; ++row) {
      int32_t& slot = slots_[slot_of([&](int32_t key) { return cell(row, column_of(key)); })];
      if (slot < 0)
        slot = row, ++distinct;
      else
        is_function &= result < 0 || cell(slot, result) == cell(row, result);
      if (result >= 0) results = hull(results, exactly(cell(row, result)));
    }
    for (int32_t column = 0; column < width && is_function; ++column) {
      for (int32_t row = 0; row < rows; ++row) by_value_[column].emplace_back(cell(row, column), row);
      std::ranges::sort(by_value_[column]);
    }
  }
  Tuples without(int32_t column) const { return {cells_, width, column}; }

  int32_t keys() const { return width - (result >= 0); }
  int32_t column_of(int32_t key) const { return key + (result >= 0 && key >= result); }
  Int cell(int32_t row, int32_t column) const { return (*cells_)[size_t(row) * width + column]; }
  // A row whose keys are `key(0)`, `key(1)` and so on, or -1.
  template <class Key>
  int32_t find(Key key) const {
    return slots_[slot_of(key)];
  }
  // Each with its value.
  std::span<const std::pair<Int, int32_t>> rows_with(int32_t column, Range values) const {
    const auto& all = by_value_[column];
    const auto first = std::ranges::lower_bound(all, std::pair{values.low, -1});
    return {first, std::lower_bound(first, all.end(), std::pair{values.high, rows})};
  }

  const int32_t width, result, rows;
  int32_t distinct = 0;
  bool is_function = true;
  Range results;

 private:
  template <class Key>
  size_t slot_of(Key key) const {
    uint64_t hash = 0;
    for (int32_t i = 0; i < keys(); ++i) hash = (hash + uint64_t(key(i))) * 0x9e3779b97f4a7c15ULL;
    for (size_t at = mix(hash);; ++at) {
      const int32_t row = slots_[at &= slots_.size() - 1];
      int32_t same = 0;
      while (row >= 0 && same < keys() && cell(row, column_of(same)) == key(same)) ++same;
      if (row < 0 || same == keys()) return at;
    }
  }

  std::shared_ptr<const Values> cells_;
  std::vector<int32_t> slots_;
  std::vector<std::vector<std::pair<Int, int32_t>>> by_value_;
};

}  // namespace noodle
