#include "synthesis/introns.hpp"

#include <algorithm>
#include <deque>
#include <string>
#include <utility>
#include <vector>

namespace noodle {
namespace {

// Mirrors pynoodle/_synthesis/introns.py.
enum class Part { Selector, Filter, Modifier, Arithmetic, Loop, ForEach };

// A name from where it is bound; a loop's names may be bound again later.
struct Binding {
  std::string_view name;
  bool read = false, relevant = false, used = false;
  nb::object renamed;
};

// An atom that can run.
struct Item {
  nb::handle atom;
  Part part;
  std::vector<Binding*> arguments;  // null for an integer
  std::vector<Binding*> inputs, outputs;
  std::vector<std::vector<Item>> bodies;
};

using Scope = std::vector<Binding*>;

nb::tuple field(nb::handle atom, size_t i) { return nb::cast<nb::tuple>(nb::borrow<nb::tuple>(atom)[i]); }

// Empty for an integer.
std::string_view name_of(nb::handle argument) {
  return nb::isinstance<nb::str>(argument) ? nb::borrow<nb::str>(argument).c_str() : "";
}

Binding* find(const Scope& scope, std::string_view name) {
  const auto found = std::ranges::find(scope, name, &Binding::name);
  return found == scope.end() ? nullptr : *found;
}

bool any(const std::vector<Binding*>& bindings, bool Binding::* flag) {
  return std::ranges::any_of(bindings, flag);
}

class Analysis {
 public:
  Analysis(nb::dict parts, nb::type_object atom_type)
      : parts_(std::move(parts)), atom_type_(std::move(atom_type)) {}

  nb::tuple run(nb::tuple body) {
    Scope scope;
    std::vector<Item> items = scan(body, scope);
    while (connect(items)) continue;
    sweep(items, false);
    const auto used =
        std::ranges::count_if(produced_, [](const auto& outputs) { return any(outputs, &Binding::read); });
    const auto share = [](double count, double all) { return all == 0 ? 0 : count / all; };
    return nb::make_tuple(
        rebuilt(items), 1 - share(double(produced_.size() - used), double(produced_.size())),
        1 - share(unprovided_, needing_), 1 - share(repeating_, atoms_), share(effective_, atoms_));
  }

 private:
  static bool modifies(const Item& item) { return item.part == Part::Modifier || !item.bodies.empty(); }

  std::vector<Item> scan(nb::handle body, Scope& scope) {
    std::vector<Item> items;
    for (nb::handle atom : body) {
      if (!nb::isinstance(atom, atom_type_)) throw std::invalid_argument("expected an atom");
      const Part part = Part(nb::cast<int>(parts_.get(nb::object(atom[0]), nb::int_(int(Part::Filter)))));
      bool sound = is_sound(field(atom, 2), part, scope);
      if (part < Part::Loop) {
        if (sound) items.push_back(bound(atom, part, scope));
        continue;
      }
      Scope inner = scope;
      Item loop = bound(atom, part, inner);
      sound &= part == Part::ForEach || loop.outputs.size() + 1 == loop.arguments.size();
      for (nb::handle nested : field(atom, 3)) loop.bodies.push_back(scan(nested, inner));
      // A for_each whose selector is an intron has nothing to run over.
      if (sound && !loop.bodies.at(0).empty() && std::ranges::any_of(loop.bodies.back(), modifies))
        items.push_back(std::move(loop));
    }
    return items;
  }

  bool is_sound(const nb::tuple& arguments, Part part, const Scope& scope) {
    bool repeats = false, unprovided = false;
    const bool needs = part != Part::Selector && part != Part::ForEach;
    for (size_t i = 0; i < arguments.size(); ++i) {
      const std::string_view name = name_of(arguments[i]);
      if (name.empty()) continue;
      for (size_t earlier = 0; earlier < i; ++earlier) repeats |= name_of(arguments[earlier]) == name;
      const bool is_input = part == Part::Loop ? i == 0 : part == Part::Arithmetic ? i > 0 : needs;
      unprovided |= is_input && !find(scope, name);
    }
    ++atoms_;
    needing_ += needs;
    repeating_ += repeats;
    unprovided_ += unprovided;
    return !unprovided && (!repeats || part == Part::Arithmetic);
  }

  Item bound(nb::handle atom, Part part, Scope& scope) {
    Item item{atom, part};
    for (nb::handle argument : field(atom, 2)) {
      const std::string_view name = name_of(argument);
      Binding* binding = find(scope, name);
      if (binding)
        item.inputs.emplace_back(binding)->read = true;
      else if (!name.empty())
        item.outputs.push_back(scope.emplace_back(binding = &bindings_.emplace_back(Binding{name})));
      item.arguments.push_back(binding);
    }
    if (!item.outputs.empty()) produced_.push_back(item.outputs);
    return item;
  }

  // One pass of spreading relevance from the modifiers along shared variables; true if it spread.
  bool connect(const std::vector<Item>& items, bool selects_for_loop = false) {
    bool spread = false;
    for (const Item& item : items) {
      if (selects_for_loop || modifies(item) || any(item.inputs, &Binding::relevant) ||
          any(item.outputs, &Binding::relevant))
        for (Binding* binding : item.arguments)
          if (binding) spread |= !std::exchange(binding->relevant, true);
      for (size_t i = 0; i < item.bodies.size(); ++i)
        spread |= connect(item.bodies[i], i + 1 < item.bodies.size());
    }
    return spread;
  }

  // Backwards, so that a selector is judged after all that might use it.
  void sweep(std::vector<Item>& items, bool keep_all) {
    for (size_t at = items.size(); at-- > 0;) {
      Item& item = items[at];
      for (size_t i = item.bodies.size(); i-- > 0;) sweep(item.bodies[i], i + 1 < item.bodies.size());
      // A filter without arguments reads the configuration.
      const bool matters = item.arguments.empty() ? true
                           : item.outputs.empty() ? any(item.inputs, &Binding::relevant)
                                                  : any(item.outputs, &Binding::used);
      if (!keep_all && !modifies(item) && !matters) {
        items.erase(items.begin() + at);
        continue;
      }
      for (Binding* input : item.inputs) input->used = true;
      ++effective_;
    }
  }

  // A name's stem, and the next number for that stem.
  nb::object next_name(std::string_view name) {
    const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    const std::string text = std::string(stem) + std::to_string(std::ranges::count(stems_, stem));
    stems_.push_back(stem);
    return nb::steal(PyUnicode_InternFromString(text.c_str()));
  }

  nb::tuple rebuilt(const std::vector<Item>& items) {
    nb::list atoms;
    for (const Item& item : items) {
      nb::list arguments, bodies;
      for (Binding* binding : item.arguments) {
        if (binding && !binding->renamed) binding->renamed = next_name(binding->name);
        arguments.append(binding ? binding->renamed : nb::object(field(item.atom, 2)[arguments.size()]));
      }
      for (const auto& body : item.bodies) bodies.append(rebuilt(body));
      // Through tuple.__new__, which spares the Python constructor of a named tuple.
      const nb::tuple fields =
          nb::make_tuple(item.atom[0], item.atom[1], nb::tuple(arguments), nb::tuple(bodies));
      PyObject* made = PyTuple_Type.tp_new(reinterpret_cast<PyTypeObject*>(atom_type_.ptr()),
                                           nb::make_tuple(fields).ptr(), nullptr);
      if (!made) throw nb::python_error();
      atoms.append(nb::steal(made));
    }
    return nb::tuple(atoms);
  }

  nb::dict parts_;
  nb::type_object atom_type_;
  std::deque<Binding> bindings_;
  std::vector<std::vector<Binding*>> produced_;
  std::vector<std::string_view> stems_;
  double atoms_ = 0, needing_ = 0, repeating_ = 0, unprovided_ = 0, effective_ = 0;
};

}  // namespace

nb::tuple analyse_introns(nb::tuple body, nb::dict parts, nb::type_object atom_type) {
  return Analysis(std::move(parts), std::move(atom_type)).run(std::move(body));
}

}  // namespace noodle
