// A checked model as Python hands it over. docs/exported-model.md lists the forms of Term.
#pragma once

#include <string>

#include "common/integers.hpp"

namespace noodle {

// A number, a text, or a form: its head in `text` and the rest in `items`. A plain list has no head.
struct Term {
  bool is_number = false;
  Int number = 0;
  std::string text;
  std::vector<Term> items;

  const Term& operator[](size_t i) const { return items.at(i); }
};

struct Declaration {
  enum class Kind { Domain, Parameter, Array, Constraint, Objective };
  Kind kind;
  std::string name;  // for the objective, its sense
  std::vector<std::string> indices, locals;
  std::string domain;
  std::vector<Term> terms;  // the two bounds, or else the definition if there is one
  int line = 0;
  bool of_sets = false, of_lists = false;
};

}  // namespace noodle
