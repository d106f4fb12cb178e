// The linear model of the residuals, for a large sparse Jacobian.
#pragma once

#include <optional>

#include "numerics/linalg/normal_equations.hpp"

namespace ravine {

/// The magnitude of variable `i`, or 0 if it is on a bound that a move `downhill` would cross.
double unit_unless_held(const Problem& problem, View x, std::size_t i, double downhill);

/// It lasts for the whole search, because its orderings and its factors are used again.
class SparseLinearModel {
 public:
  static constexpr Want derivatives = Want::packed_residual_jacobian;

  explicit SparseLinearModel(const Problem& problem) : problem_(problem), equations_(problem) {}

  /// Becomes the model around `point`, with each variable in units of its magnitude.
  void rebuild(const Point& point);
  Vector newton_step();
  /// Minimises |J d + r|² + (bend · |J|)² |d|².
  Vector bent_step(double bend);
  /// The fall of |r|² that it predicts for a move to `x`.
  double predicted_reduction(const Vector& x) const;

 private:
  std::optional<Vector> solve_square();
  std::optional<Vector> solve_with_old_factors(const SparseMatrix& matrix, Vector b) const;

  const Problem& problem_;
  Vector x_;
  Vector residuals_;
  SparseMatrix slopes_;    ///< In the variables' own units.
  Vector units_;           ///< 0 for a variable that a bound holds.
  SparseMatrix jacobian_;  ///< In `units_`.

  std::optional<SparseLu> factors_;
  bool has_factors_ = false;
  Vector factored_units_;
  Vector factored_row_units_;
  NormalEquations equations_;
  bool has_equations_ = false;
};

}  // namespace ravine
