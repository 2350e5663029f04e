// A directed tour with O(1) neighbours and positions, and reversals in about O(sqrt n).
//
// Cities sit in an array of slots. The tour is a ring of blocks, each a range of slots read
// upwards or downwards. A reversal splits two blocks and turns those between; blocks that
// line up again merge, so a reversal that is undone leaves no trace.
#pragma once

#include "lists/tour_problem.hpp"

namespace noodle::tours {

class Tour {
  // Side 1 faces the higher slots, or the next block if the city ends its own.
  struct alignas(32) Node {
    Cost edge[2];
    int beside[2];
    int slot;
    void turn() {
      std::swap(edge[0], edge[1]);
      std::swap(beside[0], beside[1]);
    }
  };

 public:
  explicit Tour(const Distances& distance)
      : distance_(distance),
        size_(distance.size()),
        block_limit_(std::max(256, int(12 * std::sqrt(size_)))),
        city_(size_),
        nodes_(size_),
        owner_(size_) {}

  void load(const Successors& next) {
    for (int slot = 0, city = 0; slot < size_; ++slot, city = next[city]) {
      city_[slot] = city;
      nodes_[city].beside[1] = next[city];
      nodes_[next[city]].beside[0] = city;
      nodes_[city].edge[1] = nodes_[next[city]].edge[0] = distance_(city, next[city]);
    }
    heading_ = true;
    lay_out();
  }

  int size() const { return size_; }
  int next(int city) const { return beside(city, heading_); }
  int previous(int city) const { return beside(city, !heading_); }
  // How many arcs lead from one city to the other.
  int steps(int from, int to) const { return wrapped((place(to) - place(from)) * (heading_ ? 1 : -1)); }

  // A city's place and edges in the ring's own direction, which a reversal may turn against the
  // tour's. That, and the lengths of the edges, serve symmetric costs only.
  struct View {
    const Node& node;
    int place;
    bool upwards;
    int beside(bool ahead) const { return node.beside[ahead == upwards]; }
    Cost edge(bool ahead) const { return node.edge[ahead == upwards]; }
  };
  [[gnu::always_inline]] View view(int city) const {
    const Node& node = nodes_[city];
    return {node, place_of_slot(node.slot), blocks_[owner_[node.slot]].step > 0};
  }
  [[gnu::always_inline]] int beside(int city, bool ahead) const { return view(city).beside(ahead); }
  int place(int city) const { return view(city).place; }
  int wrapped(int difference) const { return difference + (size_ & (difference >> 31)); }

  // Reverses the path that leads from `first` to `last`.
  void reverse(int first, int last) {
    if (!heading_) std::swap(first, last);
    int length = wrapped(place(last) - place(first)) + 1;
    int behind = beside(first, false), ahead = beside(last, true);
    if (2 * length > size_) {
      std::swap(first, ahead);
      std::swap(last, behind);
      length = size_ - length;
      heading_ = !heading_;
    }
    if (length < 2) return;
    const Cost edge_behind = distance_(behind, last), edge_ahead = distance_(first, ahead);
    reconnect(behind, first, last, edge_behind);
    reconnect(last, ahead, behind, edge_behind);
    reconnect(first, behind, ahead, edge_ahead);
    reconnect(ahead, last, first, edge_ahead);
    const int from = nodes_[first].slot, to = nodes_[last].slot;
    if (length <= kShortPath && owner_[from] == owner_[to] && std::abs(to - from) + 1 == length) {
      swap_slots(std::min(from, to), std::max(from, to));
    } else {
      turn_blocks(from, to);
    }
  }

  // Gathers the blocks once they have grown many. Call it between moves.
  void tidy() {
    if (int(blocks_.size() - spare_.size()) < 16 + block_limit_ / 16) return;
    std::vector<int> order;
    order.reserve(size_);
    for (int id = owner_[0]; int(order.size()) < size_; id = blocks_[id].link[1]) {
      const Block& block = blocks_[id];
      for (int i = 0; i < block.size(); ++i) {
        order.push_back(city_[block.end[0] + i * block.step]);
        if (block.step < 0) nodes_[order.back()].turn();
      }
    }
    city_.swap(order);
    lay_out();
  }

  Successors successors() const {
    Successors result(size_);
    for (int city = 0; city < size_; ++city) result[city] = next(city);
    return result;
  }

  // The work done since the last call, in nanoseconds or so.
  int64_t take_work() { return std::exchange(work_, 0); }

 private:
  static constexpr int kShortPath = 40;

  struct Block {
    int end[2];   // first and last slot
    int link[2];  // the blocks behind and ahead
    int step;     // +1 or -1
    int origin;   // a slot's place is origin + step * slot, less the tour's size if it gets that far
    int size() const { return (end[1] - end[0]) * step + 1; }
    void start_at(int place) { origin = place - step * end[0]; }
  };

  int place_of_slot(int slot) const {
    const Block& block = blocks_[owner_[slot]];
    return wrapped(block.origin + block.step * slot - size_);
  }

  void reconnect(int city, int old, int fresh, Cost edge) {
    Node& node = nodes_[city];
    const bool side = node.beside[1] == old;
    node.beside[side] = fresh;
    node.edge[side] = edge;
  }

  void lay_out() {
    blocks_.clear();
    spare_.clear();
    const int count = (size_ + block_limit_ - 1) / block_limit_;
    for (int id = 0; id < count; ++id) {
      const int first = id * block_limit_, last = std::min(size_, first + block_limit_) - 1;
      blocks_.push_back({{first, last}, {(id + count - 1) % count, (id + 1) % count}, 1, 0});
      claim(id, blocks_[id]);
    }
    for (int slot = 0; slot < size_; ++slot) nodes_[city_[slot]].slot = slot;
    work_ += 2 * size_;
  }

  void claim(int id, const Block& range) {
    std::fill_n(owner_.begin() + std::min(range.end[0], range.end[1]), range.size(), uint16_t(id));
    work_ += 10 + range.size() / 16;
  }

  void swap_slots(int low, int high) {
    work_ += 15 + high - low;
    std::reverse(city_.begin() + low, city_.begin() + high + 1);
    for (int slot = low; slot <= high; ++slot) {
      nodes_[city_[slot]].slot = slot;
      nodes_[city_[slot]].turn();
    }
  }

  void join(int behind, int ahead) {
    blocks_[behind].link[1] = ahead;
    blocks_[ahead].link[0] = behind;
  }

  // Makes `slot` the first (side 0) or last (side 1) of its block. The smaller part gets a new block.
  void split(int slot, bool side) {
    const int id = owner_[slot];
    if (blocks_[id].end[side] == slot) return;
    Block parts[2] = {blocks_[id], blocks_[id]};
    parts[0].end[1] = side ? slot : slot - parts[0].step;
    parts[1].end[0] = parts[0].end[1] + parts[0].step;
    parts[1].start_at(place_of_slot(parts[1].end[0]));
    if (spare_.empty()) {
      spare_.push_back(int(blocks_.size()));
      blocks_.emplace_back();
    }
    const int fresh = spare_.back();
    spare_.pop_back();
    const bool smaller = parts[1].size() < parts[0].size();
    const int outer = parts[0].link[smaller];
    blocks_[id] = parts[!smaller];
    blocks_[fresh] = parts[smaller];
    claim(fresh, parts[smaller]);
    join(smaller ? id : outer, fresh);
    join(fresh, smaller ? outer : id);
  }

  // Merges a block with the one ahead if their slots line up.
  void merge(int id) {
    const int other = blocks_[id].link[1];
    const Block behind = blocks_[id], ahead = blocks_[other];
    const int step = ahead.end[0] - behind.end[1];
    if (other == id || std::abs(step) != 1 || behind.size() + ahead.size() > block_limit_) return;
    Block whole{{behind.end[0], ahead.end[1]}, {}, step, 0};
    // Only a block of one city can line up while facing the other way.
    if (behind.step != step) nodes_[city_[behind.end[0]]].turn();
    if (ahead.step != step) nodes_[city_[ahead.end[0]]].turn();
    whole.start_at(place_of_slot(behind.end[0]));
    const bool keep_behind = behind.size() >= ahead.size();
    const int kept = keep_behind ? id : other;
    claim(kept, keep_behind ? ahead : behind);
    spare_.push_back(keep_behind ? other : id);
    blocks_[kept] = whole;
    const bool alone = ahead.link[1] == id;
    join(alone ? kept : behind.link[0], kept);
    join(kept, alone ? kept : ahead.link[1]);
  }

  void turn_blocks(int from, int to) {
    split(from, false);
    split(to, true);
    const int first = owner_[from], last = owner_[to];
    const int behind = blocks_[first].link[0], ahead = blocks_[last].link[1];
    int place = place_of_slot(from);
    for (int id = last; id != behind; id = blocks_[id].link[1]) {
      Block& block = blocks_[id];
      std::swap(block.end[0], block.end[1]);
      std::swap(block.link[0], block.link[1]);
      block.step = -block.step;
      block.start_at(place);
      place = wrapped(place + block.size() - size_);
      work_ += 3;
    }
    join(behind, last);
    join(first, ahead);
    merge(behind);
    merge(owner_[from]);
    work_ += 40;
  }

  const Distances& distance_;
  int size_, block_limit_;
  bool heading_ = true;
  std::vector<int> city_;
  std::vector<Node> nodes_;
  std::vector<uint16_t> owner_;
  std::vector<Block> blocks_;
  std::vector<int> spare_;
  int64_t work_ = 0;
};

}  // namespace noodle::tours
