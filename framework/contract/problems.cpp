#include "contract/problems.hpp"

#include <fmt/format.h>

#include "config/variables.hpp"
#include "evaluation/gate.hpp"
#include "pipeline/incompatibility.hpp"

namespace ravine::host::contract {
namespace {

enum class Form { objective, equations, criteria };

Traits traits_in(const Sketch& sketch, Form form) {
  Documents documents;
  Shape shape;
  const Node variables = documents.parse("contract", '{' + sketch.variables + '}');
  for (const DeclaredVariable& declared : read_variables(variables, documents.faults))
    shape.variables.push_back(declared.variable);
  for (const std::string& constraint : sketch.constraints)
    shape.constraints.push_back({constraint, constraint.find("==") != std::string::npos});
  if (form == Form::criteria) shape.criteria.resize(2);
  if (form == Form::equations) {
    shape.residual_count = sketch.residuals.size();
    shape.flags = RAVINE_EQUATIONS;
  }
  return traits_of(without_fixed_variables(shape));
}

std::string list(const char* key, const std::vector<std::string>& items, const char* ending) {
  std::string text = items.empty() ? "" : fmt::format("  {}:\n", key);
  for (const std::string& item : items) text += fmt::format("    - {}{}\n", item, ending);
  return text;
}

Posed goal(const Sketch& sketch, Form form) {
  if (form == Form::objective) return {"  minimize: " + sketch.objective + '\n', sketch.minimum};
  if (form == Form::equations) return {list("equations", sketch.residuals, " == 0"), 0};
  // Positive, as a product of criteria needs.
  const std::string raised = fmt::format("{} + {}", sketch.objective, 1 - sketch.minimum);
  return {fmt::format("  criteria:\n    first: {{minimize: \"{0}\"}}\n"
                      "    second: {{minimize: \"2*({0})\"}}\n",
                      raised),
          1};
}

}  // namespace

Posed pose(const Subject& subject, const std::vector<Sketch>& sketches) {
  for (const Sketch& sketch : sketches) {
    for (const Form form : {Form::objective, Form::equations, Form::criteria}) {
      if (form == Form::equations ? sketch.residuals.empty() : sketch.objective.empty()) continue;
      if (!fits(subject.manifest(), traits_in(sketch, form))) continue;
      Posed posed = goal(sketch, form);
      posed.text = fmt::format(
          "problem:\n  variables: {{{}}}\n{}{}{}pipeline: {}\n", sketch.variables, posed.text,
          list("subject_to", sketch.constraints, ""),
          sketch.by_differences ? "  derivatives: finite-differences\n" : "", subject.invocation());
      return posed;
    }
  }
  throw Declined("its manifest does not accept the problem");
}

std::vector<Sketch> valleys() {
  const std::string valley = "100*(y - x^2)^2 + (1 - x)^2";
  const std::vector<std::string> walls{"x - 1", "10*(y - x^2)"};
  const std::string boxed = "x: {lower: -2, upper: 3, start: -1.2}";
  return {{"x: {start: -1.2}, y: {start: 1}", valley, 0, walls},
          {boxed + ", y: {lower: -2, upper: 3, start: 1}", valley, 0, walls},
          {"x: {start: -1.2}", "exp(x - 1) - x", 0, {"atan(x - 1)"}},
          {boxed, "exp(x - 1) - x", 0, {"atan(x - 1)"}}};
}

}  // namespace ravine::host::contract
