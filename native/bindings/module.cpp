// The one extension module. pynoodle/_native/_core.pyi documents it.
#include "bindings/bind.hpp"

NB_MODULE(_core, module) {
  using namespace noodle;
  nb::set_leak_warnings(false);
  // An overflow can show in any evaluation, so even where no caller adds the file, it reads as bad input.
  const nb::object input_error = nb::module_::import_("pynoodle._model.errors").attr("InputError");
  static const nb::handle model_error =
      PyErr_NewException("pynoodle._native._core.ModelError", input_error.ptr(), nullptr);
  module.attr("ModelError") = model_error;
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const ModelError& error) {
      PyErr_SetObject(model_error.ptr(), nb::make_tuple(error.what(), nb::none(), error.line).ptr());
    }
  });
  module.attr("UNLIMITED") = kUnlimited;

  nb::class_<Flag>(module, "Flag")
      .def(nb::init<>())
      .def("set", [](Flag& flag) { flag.raised = true; })
      .def("is_set", [](const Flag& flag) { return flag.raised.load(); });

  for (auto bind : {bind_instance, bind_operators, bind_synthesis, bind_tours, bind_search, bind_contracts,
                    bind_sequence})
    bind(module);
}
