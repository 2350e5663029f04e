// The binding of operators, and of listing their neighbours.
#include <map>
#include <mutex>

#include "bindings/bind.hpp"
#include "operators/machine.hpp"

namespace noodle {
namespace {

// Reads the atoms of pynoodle/_model/operator.py, numbering variables as they first appear.
class Reader {
 public:
  explicit Reader(nb::dict targets) : targets_(std::move(targets)) {}

  Body body(nb::handle atoms) {
    Body result;
    for (nb::handle item : atoms) result.push_back(atom(item));
    return result;
  }
  int32_t slots() const { return int32_t(slots_.size()); }

 private:
  Atom atom(nb::handle item) {
    using enum AtomKind::Target;
    const nb::object target = item[1];
    Atom result{&Registry<AtomKind>::find(nb::cast<std::string>(item[0]))};
    const AtomKind::Target names = result.kind->target;
    if (names == Expression)
      result.expression =
          std::make_shared<Term>(term_from(nb::module_::import_("json").attr("loads")(target)));
    else if (names == Name)
      result.expression = std::make_shared<Term>(term_from(target));
    else if (nb::len(target) > 0)
      result.target = nb::cast<int32_t>(targets_[names == Type    ? "types"
                                                 : names == Array ? "arrays"
                                                 : names == Order ? "orders"
                                                                  : "domains"][target]);
    for (nb::handle argument : item[2]) {
      if (!nb::isinstance<nb::str>(argument))
        result.arguments.push_back({-1, nb::cast<Int>(argument)});
      else
        result.arguments.push_back(
            {slots_.try_emplace(nb::cast<std::string>(argument), slots()).first->second});
    }
    for (nb::handle atoms : item[3]) result.bodies.push_back(body(atoms));
    return result;
  }

  nb::dict targets_;
  std::map<std::string, int32_t> slots_;
};

// Runs one operator from a configuration. Long runs still answer to Ctrl-C.
class Cursor {
 public:
  Cursor(const Instance& instance, const Operator& op, const Values& start, Int step_budget)
      : state_(instance) {
    compile(instance, op, program_);
    state_.reset(checked(instance, start).data());
    machine_.open(program_, step_budget);
    machine_.interrupted = [] {
      const nb::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      return false;
    };
  }

  std::vector<Values> take(size_t count) {
    const std::lock_guard lock(mutex_);
    std::vector<Values> found;
    while (found.size() < count && machine_.next()) found.push_back(current());
    return found;
  }
  // Enumerates so many times over, without making a list of any neighbour.
  Int count(Int times) {
    const std::lock_guard lock(mutex_);
    Int total = 0;
    for (; times > 0; --times)
      for (machine_.open(program_); machine_.next();) ++total;
    return total;
  }
  std::vector<Values> sample(size_t tries, uint64_t seed) {
    const std::lock_guard lock(mutex_);
    Random random(seed);
    std::vector<Values> found;
    for (size_t i = 0; i < tries; ++i)
      if (machine_.sample(random)) found.push_back(current());
    return found;
  }
  // Knuth's estimate of the number of neighbours, from random paths through the operator.
  double estimate(size_t tries, uint64_t seed) {
    const std::lock_guard lock(mutex_);
    Random random(seed);
    double total = 0;
    for (size_t i = 0; i < tries; ++i)
      if (machine_.sample(random)) total += machine_.paths;
    return total / double(tries);
  }
  bool out_of_budget() { return machine_.out_of_budget(); }

 private:
  Values current() const { return {state_.values(), state_.values() + state_.network.decisions}; }

  std::mutex mutex_;
  State state_;
  Machine machine_{state_};
  Program program_;
};

}  // namespace

void bind_operators(nb::module_& module) {
  nb::class_<Operator>(module, "Operator")
      .def("__init__", [](Operator* op, nb::handle atoms, nb::dict targets) {
        Reader reader(std::move(targets));
        Body body = reader.body(atoms);
        new (op) Operator{std::move(body), reader.slots()};
      });

  nb::class_<Cursor>(module, "Cursor")
      .def(nb::init<const Instance&, const Operator&, const Values&, Int>(), nb::keep_alive<1, 2>())
      .def("take", &Cursor::take, WithoutGil())
      .def("count", &Cursor::count, "times"_a = 1, WithoutGil())
      .def("sample", &Cursor::sample, WithoutGil())
      .def("estimate", &Cursor::estimate, WithoutGil())
      .def("out_of_budget", &Cursor::out_of_budget);
}

}  // namespace noodle
