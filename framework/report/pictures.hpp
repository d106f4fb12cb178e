// Calls a cheap model around a run's answer, for its curve, its level lines, or a fit's residuals.
#pragma once

#include <ravine/value.hpp>
#include <vector>

#include "evaluation/batch.hpp"
#include "model/called_model.hpp"
#include "model/user_problem.hpp"
#include "report/landscape_sample.hpp"
#include "workers/serial.hpp"

namespace ravine::host {

class Pictures {
 public:
  /// There is a tolerance for each constraint.
  Pictures(UserProblem& problem, Vector answer, Vector tolerances);
  Pictures(const Pictures&) = delete;

  /// A grid along the one axis, or over each pair of them, with the other variables as in the
  /// answer. The slower the model, the coarser; null if it is too slow for any.
  Value slices(const std::vector<Axis>& axes);
  /// For each response, the data, the fitted values and the residuals. Null unless the goal is a
  /// fit.
  Value fit();

 private:
  /// False if the point has no value.
  bool evaluate(const Vector& x);
  double seconds_per_call();
  Value slice(const std::vector<Axis>& axes, std::size_t side);

  const ravine_problem& model_;
  bool is_formulas_alone_;
  detail::ShapeArrays whole_;
  CalledModel called_;
  SerialEvaluator serial_;
  Evaluator& evaluator_;
  OwnedBatch point_;
  Vector answer_;
  Vector tolerances_;
};

}  // namespace ravine::host
