// What the Jacobian of the residuals says: a model for the last steps.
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
  /// Whether each is zero to the model's precision. Nothing is lower than that.
  bool are_lost_in_errors() const;

 private:
  const ExaminedPoint& here_;
  Matrix basis_;     ///< A row for each direction of the face.
  Matrix jacobian_;  ///< Along those.
  Vector residuals_;
};

}  // namespace ravine::verdict
