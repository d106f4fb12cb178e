// What the Jacobian of the residuals says: a model for the last steps, and a fit's uncertainty.
#pragma once

#include "curvature.hpp"

namespace ravine::verdict {

/// The residuals near the examined point, along a face, reduced to as many as the face has
/// dimensions.
class LinearResiduals {
 public:
  /// The examined point must have its residual Jacobian.
  LinearResiduals(const ExaminedPoint& here, const ActiveSet& active_set);

  /// The model 2JᵀJ. It keeps the digits that the Hessian of an ill-conditioned fit loses.
  Curvature gauss_newton() const;
  /// Publishes `standard_errors`, `correlations` and `undetermined`.
  void publish_uncertainty(const Stage& stage) const;

 private:
  const ExaminedPoint& here_;
  Matrix basis_;     ///< A row for each direction of the face.
  Matrix jacobian_;  ///< Along those.
  Vector residuals_;
};

}  // namespace ravine::verdict
