// The minimum of a quadratic in a ball, for a large sparse Hessian.
#pragma once

#include <optional>

#include "numerics/linalg/sparse_factors.hpp"
#include "numerics/linalg/sparse_matrix.hpp"
#include "numerics/local/trust_step.hpp"

namespace ravine {

class SparseBall {
 public:
  explicit SparseBall(const Problem& problem) : problem_(problem) {}

  /// As `minimise_in_ball`, from the lower triangle. Every Hessian must have the same pattern.
  std::vector<Vector> minimise(SparseMatrix hessian, Vector gradient, double radius);

 private:
  /// Returns a bound on the Hessian's eigenvalues.
  double assign(SparseMatrix hessian);
  /// None unless H + λI is positive definite.
  std::optional<DampedStep> damped_step(double damping);
  /// A unit vector of low curvature, by inverse iteration with the last factors.
  Vector lowest_direction() const;

  const Problem& problem_;
  SparseMatrix hessian_;
  std::vector<Entry> entries_;
  Vector row_sums_;  ///< Of the absolute values.
  Vector gradient_;
  std::optional<SparseLdlt> factors_;
};

}  // namespace ravine
