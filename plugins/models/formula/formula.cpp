// The model behind a run file's formulas.
//
//   problem/   reads the run file's sections, and reports every fault in them
//   language/  parses each formula, and unrolls all of them into one graph
//   table/     reads a fit's data
//   engine/    differentiates the graph, compiles it, and runs it on many points or rows at once
//   fitting/   evaluates a fit, and tells from its formula and its table where to look
#include <optional>
#include <ravine/plugin.hpp>

#include "compiled_model.hpp"
#include "problem/constraints.hpp"
#include "problem/definitions.hpp"
#include "problem/fit.hpp"
#include "problem/goals.hpp"

namespace ravine::formula {
namespace {

Model open(const Setup& setup) {
  Shape shape;
  shape.variables = setup.variables();
  Functions functions;
  std::optional<FitSet> fit;

  Reader reader(setup);
  const std::string goal = find_goal(reader);
  std::optional<FitReader> fit_reader;
  if (goal == "fit") fit_reader.emplace(reader, shape.variables.size());
  read_definitions(reader, shape.variables);
  if (fit_reader) {
    fit = fit_reader->read();
    shape.residual_count = fit->rows();
    shape.flags |= RAVINE_FIT;
  } else {
    reader.attempt([&] { read_goal(reader, goal, functions, shape); });
  }
  std::vector<Row> constraints = read_constraints(reader);
  if (fit_reader) fit_reader->refuse_columns_in(constraints);
  if (reader.has_faults()) throw Stopped{};

  for (Row& row : constraints) {
    shape.constraints.push_back(std::move(row.constraint));
    functions.constraints.push_back(row.term);
  }
  const auto dynamics = Dynamics::of(reader, fit);
  return compile_model(setup, std::move(reader.graph), functions, std::move(shape), std::move(fit),
                       dynamics);
}

}  // namespace
}  // namespace ravine::formula

RAVINE_MODEL("formula", ravine::formula::open)
