// Formulas over another model's outputs.
//
// The formulas F see the variables x and then the model's outputs y(x) as one list of inputs, so
// dF/dx = ∂F/∂x + ∂F/∂y · dy/dx. The model has the first of the variables. It is the model that
// runs on the workers and is journalled; the formulas are applied here, to each answer.
#pragma once

#include <ravine/shape.hpp>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/evaluator.hpp"

namespace ravine::host {

/// The names by which formulas know a model's results: its outputs, then `objective` if it has one.
std::vector<std::string> result_names(const Shape& model);

/// The goal is the formulas' if they have one. The model's constraints come first.
Shape composite_shape(const Shape& model, const Shape& formulas);

class CompositeEvaluator final : public Evaluator {
 public:
  CompositeEvaluator(const ravine_problem& model, Evaluator& of_model,
                     const ravine_problem& formulas, const ravine_problem& whole);

  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;

 private:
  class Applier;
  ravine_code apply(const ravine_batch& inner, const ravine_batch& out);
  void add_formula_row(std::size_t group, std::size_t row, const ravine_batch& inner);
  void add_model_row(std::size_t group, std::size_t row, const ravine_batch& inner, double factor);

  const ravine_problem& model_;
  Evaluator& of_model_;
  const ravine_problem& formulas_;
  Layout inner_;
  Layout outer_;
  Layout whole_;
  OwnedBatch scratch_;  ///< The formulas' call.
  Vector slopes_;       ///< One row of a Jacobian as it is summed, and zeros between rows.
};

}  // namespace ravine::host
