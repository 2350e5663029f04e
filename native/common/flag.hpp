#pragma once

#include <atomic>

namespace noodle {

// Raised by one thread to stop the work of others.
struct Flag {
  std::atomic<bool> raised = false;
};

}  // namespace noodle
