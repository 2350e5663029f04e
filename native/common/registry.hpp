// Things that are known by name. A file adds its own as the module loads, so no list names them all.
#pragma once

#include <map>
#include <stdexcept>
#include <string>

namespace noodle {

// There is one registry for each type of entry.
template <class Entry>
class Registry {
 public:
  static bool add(const std::string& name, Entry entry) {
    if (!entries().emplace(name, std::move(entry)).second) throw std::logic_error(name + " is defined twice");
    return true;
  }
  static const Entry& find(const std::string& name) {
    const auto found = entries().find(name);
    if (found == entries().end()) throw std::invalid_argument("nothing is defined as " + name);
    return found->second;
  }
  static const std::map<std::string, Entry>& all() { return entries(); }

 private:
  static std::map<std::string, Entry>& entries() {
    static std::map<std::string, Entry> held;
    return held;
  }
};

}  // namespace noodle
