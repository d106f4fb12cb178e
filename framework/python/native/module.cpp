// The module `ravine._native`. `_native.pyi` gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <ravine/catalog.hpp>
#include <ravine/report.hpp>

#include "arrays.hpp"
#include "session.hpp"

namespace ravine::binding {
namespace {

/// A message may quote a file that is not in UTF-8.
nb::object lenient(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

void bind_variable(nb::module_& module) {
  nb::class_<Variable>(module, "Variable")
      .def("__init__",
           [](Variable* self, std::string name, double lower, double upper, double start,
              double scale, bool integer) {
             new (self) Variable{std::move(name), lower, upper, start, scale, integer};
           })
      .def_ro("name", &Variable::name)
      .def_ro("lower", &Variable::lower)
      .def_ro("upper", &Variable::upper)
      .def_ro("start", &Variable::start)
      .def_ro("scale", &Variable::scale)
      .def_ro("integer", &Variable::integer)
      .def_ro("values", &Variable::values);
}

void bind_result(nb::module_& module) {
  nb::class_<Result>(module, "Result")
      .def_prop_ro("status", [](const Result& r) { return to_string(r.status); })
      .def_prop_ro("message", [](const Result& r) { return lenient(r.message); })
      .def_prop_ro("x", [](const Result& r) { return to_array(r.x); })
      .def_prop_ro("values", [](const Result& r) { return r.evaluations.values; })
      .def_prop_ro("gradients", [](const Result& r) { return r.evaluations.gradients; })
      .def_prop_ro("hessians", [](const Result& r) { return r.evaluations.hessians; })
      .def_prop_ro("variables", [](const Result& r) { return r.variables; })
      .def_ro("objective", &Result::objective)
      .def_ro("violation", &Result::violation)
      .def_ro("folder", &Result::folder)
      .def("json", [](const Result& r) { return to_json(r); })
      .def("text", [](const Result& r) { return lenient(to_text(r)); });
}

void bind_session(nb::module_& module) {
  using Text = const std::string&;
  nb::class_<Session>(module, "Session")
      .def_static(
          "from_text",
          [](Text yaml, Text folder) { return new Session(Solver::from_text(yaml, folder)); })
      .def_static("from_file", [](Text path) { return new Session(Solver::from_file(path)); })
      .def_static("resume", [](Text folder) { return new Session(Solver::resume(folder)); })
      .def("set", [](Session& s, Text key, Text value) { s.solver.set(key, value); })
      .def("pipeline", [](Session& s, Text pipeline) { s.solver.pipeline(pipeline); })
      .def("out", [](Session& s, Text folder) { s.solver.out(folder); })
      .def("reuse", [](Session& s, Text folder) { s.solver.reuse(folder); })
      .def("set_model", &Session::set_model, nb::arg("description"), nb::arg("answer").none())
      .def("add_method", &Session::add_method)
      .def("run", &Session::run)
      .def("evaluate_start", &Session::evaluate_start)
      .def("ask", &Session::ask)
      .def("tell", &Session::tell)
      .def("finish", &Session::finish)
      .def("close", &Session::close)
      .def("cancel", [](Session& s) { s.bridge.cancel(); })
      .def("is_cancelled", [](const Session& s) { return s.bridge.is_cancelled(); })
      .def("take_exception", [](Session& s) { return s.bridge.take_exception(); })
      .def_rw("hears_interrupt", &Session::hears_interrupt)
      .def_rw("on_iteration", &Session::on_iteration)
      .def_rw("on_log", &Session::on_log)
      .def_ro("iterations", &Session::iterations);
}

void bind_flags(nb::module_& module) {
  const auto flag = [&](const char* name, std::uint32_t bit) { module.attr(name) = bit; };
  flag("GRADIENTS", RAVINE_GRADIENTS);
  flag("HESSIANS", RAVINE_HESSIANS);
  flag("EQUATIONS", RAVINE_EQUATIONS);
  flag("FIT", RAVINE_FIT);
  flag("NO_GOAL", RAVINE_NO_GOAL);
  flag("BATCHED", RAVINE_BATCHED);
  flag("CONCURRENT", RAVINE_CONCURRENT);
}

std::vector<std::string> plugin_names() {
  std::vector<std::string> names;
  const Catalog catalog;
  for (const PluginInfo& plugin : catalog.plugins()) names.push_back(plugin.name);
  return names;
}

}  // namespace
}  // namespace ravine::binding

NB_MODULE(_native, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace ravine::binding;
  nb::set_leak_warnings(false);  // A result that the program keeps to its end is no leak.
  const nb::exception<ravine::InputError> input_error(module, "InputError", PyExc_ValueError);
  bind_variable(module);
  bind_result(module);
  bind_session(module);
  bind_flags(module);
  module.def("version", ravine::version);
  module.def("plugin_names", plugin_names);
  module.def(
      "write_report",
      [](const std::string& folder) {
        return ravine::write_report(folder, {.load_outside = true});
      },
      nb::call_guard<nb::gil_scoped_release>());
}
