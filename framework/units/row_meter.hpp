// The sizes of the user's rows, as far as the model and the formulas know their own terms.
#pragma once

#include <ravine/terms.h>

#include <span>

#include "evaluation/best_point.hpp"
#include "model/user_problem.hpp"
#include "units/row_sizes.hpp"

namespace ravine::host {

/// A point of the whole problem, with its values in the user's units.
struct StatedPoint {
  /// The first point of `batch`, whose rows are multiplied by `units`.
  StatedPoint(const Shape& shape, const ravine_batch& batch, const RowUnits& units = {});
  /// Of a problem without equations, whose residuals a BestPoint does not keep.
  explicit StatedPoint(const BestPoint& point);
  StatedPoint() = default;

  Vector x;
  Vector rows;
  Vector outputs;
  double objective = not_a_number;
};

class RowMeter {
 public:
  /// `shape` is the problem's, perhaps with better scales.
  RowMeter(const UserProblem& problem, const Shape& shape) : problem_(problem), shape_(shape) {}

  /// Costs no evaluation. Only formulas over a model's results read more of `point` than its x.
  RowSizes measure(const StatedPoint& point, bool is_start = false) const;

 private:
  void ask(const ravine_problem& source, std::span<const double> x, bool is_start,
           std::size_t first_constraint, bool has_goal, RowSizes& sizes) const;

  const UserProblem& problem_;
  const Shape& shape_;
};

}  // namespace ravine::host
