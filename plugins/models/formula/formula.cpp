// The model behind a run file's formulas.
//
//   problem/   reads the run file's sections, and reports every fault in them
//   language/  parses each formula, and unrolls all of them into one graph
//   table/     reads a fit's data
//   engine/    differentiates the graph, compiles it, and runs it on many points or rows at once
//   fitting/   evaluates a fit, and tells from its formula and its table where to look
#include <memory>
#include <optional>
#include <ravine/plugin.hpp>

#include "engine/point_evaluator.hpp"
#include "fitting/fits.hpp"
#include "open_problem.hpp"
#include "problem/constraints.hpp"
#include "problem/definitions.hpp"
#include "problem/fit.hpp"
#include "problem/goals.hpp"

namespace ravine::formula {
namespace {

class Formulas {
 public:
  Formulas(Graph graph, Functions functions, std::optional<FitSet> fit, const Shape& shape,
           const Setup& setup)
      : graph_(std::move(graph)), points_(graph_, std::move(functions), shape) {
    if (fit) fits_.emplace(graph_, std::move(*fit), setup);
  }

  const std::optional<Fits>& fits() const { return fits_; }
  bool has_hessian() const { return !fits_ || fits_->has_hessian(); }

  const void* extension(std::string_view name, std::uint32_t revision) const {
    return fits_ ? fits_->extension(name, revision) : nullptr;
  }

  void evaluate(const Batch& batch) const {
    points_.evaluate(batch);
    for (std::size_t i = 0; fits_ && i < batch.size(); ++i) {
      if (const Call call = batch[i]; call.status == RAVINE_POINT_OK) fits_->evaluate(call);
    }
  }

 private:
  Graph graph_;
  PointEvaluator points_;
  std::optional<Fits> fits_;
};

OpenProblem open(const Setup& setup) {
  Shape shape;
  shape.variables = setup.variables();
  shape.flags = RAVINE_GRADIENTS | RAVINE_BATCHED | RAVINE_CONCURRENT;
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
  const auto formulas = std::make_shared<const Formulas>(
      std::move(reader.graph), std::move(functions), std::move(fit), shape, setup);
  if (formulas->fits()) formulas->fits()->guess_scales(shape.variables);
  if (formulas->has_hessian()) shape.flags |= RAVINE_HESSIANS;
  return {Model::batched(std::move(shape),
                         [formulas](const Batch& batch) { formulas->evaluate(batch); }),
          [formulas](auto name, auto revision) { return formulas->extension(name, revision); }};
}

constexpr ravine_plugin description() {
  return {.size = sizeof(ravine_plugin),
          .interface_version = RAVINE_INTERFACE_VERSION,
          .name = "formula",
          .run = nullptr,
          .open = [](const ravine_setup* setup) { return open_for_host(open, setup); },
          .close = [](const ravine_problem* p) { delete static_cast<const OpenProblem*>(p); },
          .extension = nullptr};
}

}  // namespace
}  // namespace ravine::formula

RAVINE_ENTRY(ravine::formula::description())
