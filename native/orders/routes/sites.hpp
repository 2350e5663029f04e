// Which arc of an order each node reads.
#pragma once

#include "orders/routes/route_model.hpp"

namespace noodle {

struct Site {
  enum Kind : char {
    None,
    Member,
    Leaving,
    Entering,
    Many
  };  // Member reads only which list an element is in
  Kind kind = None;
  bool reads_symbol = false, reads_list = false;  // the latter, beyond whether there is one
  bool is_pair = false;                           // in a permutation: it reads the position before `stop` too
  int32_t stop = -1;

  bool is_local() const { return kind != None && kind != Many; }
};

// For each node. Also fills in the model's symbols and inward nodes.
std::vector<Site> find_sites(RouteModel& model);

}  // namespace noodle
