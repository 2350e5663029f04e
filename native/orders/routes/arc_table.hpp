// The records of arcs, each worked out when it is first needed; and which elements are near each other.
#pragma once

#include "orders/routes/arc_reader.hpp"

namespace noodle {

// An arc is known by two keys. An element is its own key. Lists whose ends are alike share one, past those.
class ArcTable {
 public:
  explicit ArcTable(const RouteModel& model);

  int32_t key_of_list(int32_t list) const { return n_ + classes_[list]; }
  // Valid until the next call but one.
  const Int* operator()(int32_t from, int32_t to) {
    const size_t slot = size_t(from) * keys_ + to;
    if (!is_dense_) return hashed(from, to, slot);
    Int* const record = records_.get() + slot * fields_;
    if (!(known_[slot >> 6] >> (slot & 63) & 1)) [[unlikely]]
      known_[slot >> 6] |= uint64_t(1) << (slot & 63), fill(from, to, record);
    return record;
  }

  // The costs alone of the arcs into an element and out of it, by the other key. They stand close together,
  // so they rule most places out without a look at a record. Each is doubled and made odd, or else unknown.
  bool has_cost_rows() const { return bool(cost_rows_); }
  int32_t* cost_row(int32_t element) { return cost_rows_.get() + 2 * keys_ * element; }
  static int32_t packed_cost(Int cost) { return std::abs(cost) < (1 << 29) ? int32_t(2 * cost + 1) : 0; }

  // The element itself, and then the nearest others. Empty if arcs do not say.
  std::span<const int32_t> near(int32_t element) {
    if (near_[element].empty() && near_field_ >= 0) find_near(element);
    return near_[element];
  }
  // Whether a sum over a path changes only by its ends when the path is reversed.
  bool is_reversible() const { return is_reversible_; }
  Int take_nanoseconds() { return 12 * std::exchange(reader_.reducer.work, 0); }

 private:
  void classify_lists();
  void study_sums();
  void fill(int32_t from, int32_t to, Int* record);
  const Int* hashed(int32_t from, int32_t to, size_t slot);
  Int distance(int32_t a, int32_t b);
  void find_near(int32_t element);
  void find_pivots();

  const RouteModel& model_;
  ArcReader reader_;
  const int32_t n_;
  const size_t fields_;
  std::vector<int32_t> elements_;
  std::vector<int32_t> classes_, examples_;  // for each list; and a list of each class
  size_t keys_ = 0;
  bool is_dense_ = true, is_reversible_ = true, is_symmetric_ = true;
  std::unique_ptr<Int[]> records_;
  std::vector<uint64_t> known_;  // bits; or, if hashed, the arc in each slot
  std::unique_ptr<int32_t[], decltype(&std::free)> cost_rows_{nullptr, &std::free};
  size_t last_slot_ = 0;
  Values spare_;

  int32_t near_field_ = -1;
  std::vector<std::vector<int32_t>> near_;
  std::vector<int32_t> pivots_, cell_of_;
  std::vector<std::vector<int32_t>> near_pivots_;  // for each, all of them by distance
  std::vector<std::vector<int32_t>> cells_;        // the elements that are nearest to each pivot
};

}  // namespace noodle
