// The sum of squares of the linearised residuals, |r + J D⁻¹s|², and its minimum in a ball.
#pragma once

#include "numerics/triangle.hpp"
#include "numerics/trust_step.hpp"

namespace ravine {

class GaussNewtonModel : public QuadraticModel {
 public:
  /// `reduced` has absorbed J and r.
  GaussNewtonModel(Triangle reduced, View scaling);

  const Vector& gradient() const override { return gradient_; }
  double change(View s) const override;
  std::vector<Vector> minimise(const Indices& free, View held, double radius) override;

  /// λ of the last minimum.
  double damping() const { return damping_; }
  /// What to add to the last minimum s, now that the residuals there are known and give
  /// `pull` = D⁻¹Jᵀr, so that it again minimises the damped sum of squares.
  Vector correction(View s, View pull) const;
  /// |J D⁻¹s|²
  double curvature(View s) const;

 private:
  Triangle reduced_;
  Vector gradient_;
  Indices free_;
  Triangle damped_{0};  ///< Of the free columns of J D⁻¹, stacked on √λ I.
  double damping_ = 0;
};

}  // namespace ravine
