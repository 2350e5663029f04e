// Lists short programs in order of size, and keeps a few of each behaviour that keeps the constraints.
#pragma once

#include "synthesis/fingerprinter.hpp"

namespace noodle {

// An atom in one mode, or the head of a loop, whose variables are numbered from 0.
struct Form {
  enum class Role { Selector, Filter, Modifier, Loop };
  Role role;
  Atom atom;
  std::vector<int> types;
  uint32_t outputs = 0;   // a bit for each variable that it binds
  bool commutes = false;  // its last two variables may change places
};

// A form applied to some of a program's variables. What follows a loop is its body.
struct Step {
  int form;
  std::vector<int> slots;
};

struct Found {
  std::vector<Step> steps;
  Behaviour behaviour;
};

struct Enumeration {
  std::vector<Found> found;
  Int programs = 0;
  int complete_size = 0;  // every program up to this size was covered
};

struct EnumerationLimits {
  int size;
  Int effort;
  size_t behaviours;
  Int solutions;  // of the selectors before a loop, on one sample
};

Enumeration enumerate_programs(const std::vector<Form>& forms, Fingerprinter& fingerprinter,
                               EnumerationLimits limits, const Flag& stop);

}  // namespace noodle
