// A permutation whose objective is the end of one recurrence of max and +, which carries several values from
// each position to the next. Heads and tails then price all the places of an element at once (Taillard,
// 1990).
#pragma once

#include "orders/layout.hpp"
#include "orders/order.hpp"

namespace noodle {

// The values of one position make a row, whose first slot holds 0. Each later slot is a gate: the greater of
// two earlier slots, each plus a lag that the position's element gives.
struct Gates {
  struct Gate {
    int32_t a, b;  // from the start of this row, so that those of the row before are negative
  };

  int32_t width() const { return int32_t(gates.size()) + 1; }
  // Fills a row from the one before it.
  void climb(int32_t element, Int* row) const {
    const Int* lag = &lags[element * 2 * gates.size()];
    if (is_plain) {
      Int last = 0;
      for (int32_t slot = 1, end = width(); slot < end; ++slot, lag += 2)
        row[slot] = last = std::max(last, row[slot - end]) + *lag;
      return;
    }
    for (Int* slot = row + 1; const Gate& gate : gates)
      *slot++ = std::max(row[gate.a] + lag[0], row[gate.b] + lag[1]), lag += 2;
  }

  std::vector<Gate> gates;
  Values lags;  // two for each element and gate
  // Each gate takes the same slot of the row before and the slot before in its own, with one lag.
  bool is_plain = false;
};

struct LadderModel : OrderModel, Gates {
  LadderModel(const Instance& of, Layout held) : network(of.network), layout(std::move(held)) {}
  std::unique_ptr<Order> make() const override;

  const Network& network;
  Layout layout;
  int32_t result = 0;  // the slot of the last row that the objective is, up to `constant`
  Int constant = 0;
};

// Null if the model has none.
std::unique_ptr<OrderModel> find_ladder(const Instance& instance, const Layout& layout);

}  // namespace noodle
