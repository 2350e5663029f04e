// The binding of fingerprints, enumeration, verification and introns.
#include "bindings/bind.hpp"
#include "synthesis/enumerator.hpp"
#include "synthesis/introns.hpp"
#include "synthesis/verifier.hpp"

namespace noodle {
namespace {

using Samples = std::vector<std::pair<const Instance*, Values>>;
using Row = std::tuple<uint64_t, Int, bool>;

Row row_of(Behaviour behaviour) { return {behaviour.fingerprint, behaviour.steps, behaviour.keeps}; }

Fingerprinter fingerprinter_of(const Samples& given, const std::vector<int>& kept, Int step_budget) {
  std::vector<Sample> samples;
  for (const auto& [instance, values] : given) {
    checked_types(*instance, kept);
    samples.push_back({instance, checked(*instance, values)});
  }
  return Fingerprinter(samples, kept, step_budget);
}

auto fingerprint(const std::vector<const Operator*>& operators, const Samples& samples,
                 const std::vector<int>& kept, Int step_budget, const Flag& stop) {
  Fingerprinter fingerprinter = fingerprinter_of(samples, kept, step_budget);
  const size_t width = fingerprinter.size() * fingerprinter.columns();
  std::vector<double> figures(operators.size() * width);
  std::vector<Row> behaviours(operators.size());
  {
    const nb::gil_scoped_release release;
    for (size_t i = 0; i < operators.size() && !stop.raised; ++i)
      behaviours[i] = row_of(fingerprinter.measure(*operators[i], figures.data() + i * width));
  }
  return std::pair{
      to_numpy(std::move(figures), {operators.size(), fingerprinter.size(), fingerprinter.columns()}),
      behaviours};
}

using FormRow = std::tuple<int, const Operator*, std::vector<int>, uint32_t, bool>;

auto enumerate(const std::vector<FormRow>& alphabet, const Samples& samples, const std::vector<int>& kept,
               Int step_budget, int size, Int effort, size_t behaviours, Int solutions, const Flag& stop) {
  std::vector<Form> forms;
  for (const auto& [role, op, types, outputs, commutes] : alphabet) {
    if (size_t(op->slots) != types.size())
      throw std::invalid_argument("a form needs a type for each variable");
    forms.push_back({Form::Role(role), op->body.at(0), types, outputs, commutes});
  }
  Fingerprinter fingerprinter = fingerprinter_of(samples, kept, step_budget);
  const Enumeration result =
      enumerate_programs(forms, fingerprinter, {size, effort, behaviours, solutions}, stop);
  std::vector<std::pair<std::vector<std::pair<int, std::vector<int>>>, Row>> found;
  for (const Found& program : result.found) {
    found.push_back({{}, row_of(program.behaviour)});
    for (const Step& step : program.steps) found.back().first.emplace_back(step.form, step.slots);
  }
  return std::tuple{found, result.programs, result.complete_size};
}

// Configurations that many operators are verified on, converted only once.
struct Starts {
  const Instance& instance;
  std::vector<Values> values;
};

}  // namespace

void bind_synthesis(nb::module_& module) {
  nb::class_<Verification>(module, "Verification")
      .def_ro("neighbours", &Verification::neighbours)
      .def_ro("sampled_starts", &Verification::sampled_starts)
      .def_ro("start", &Verification::start)
      .def_ro("broken", &Verification::broken)
      .def_ro("neighbour", &Verification::neighbour)
      .def_ro("connected", &Verification::connected);

  nb::class_<Starts>(module, "Starts")
      .def(
          "__init__",
          [](Starts* starts, const Instance& instance, std::vector<Values> values) {
            for (const Values& start : values) checked(instance, start);
            new (starts) Starts{instance, std::move(values)};
          },
          nb::keep_alive<1, 2>())
      .def(
          "verify",
          [](const Starts& starts, const Operator& op, const std::vector<int>& kept, bool are_all, Int steps,
             const Flag& stop) {
            return verify(starts.instance, op, starts.values, checked_types(starts.instance, kept), are_all,
                          steps, stop);
          },
          WithoutGil());

  module.def("fingerprint", &fingerprint);
  module.def("enumerate_programs", &enumerate, WithoutGil());
  module.def("analyse_introns", &analyse_introns);
}

}  // namespace noodle
