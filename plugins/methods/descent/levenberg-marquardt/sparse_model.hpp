// The Gauss-Newton model for a large sparse Jacobian.
#pragma once

#include "numerics/linalg/normal_equations.hpp"
#include "numerics/local/trust_region.hpp"

namespace ravine {

/// Its steps come from the normal equations, whose factors are far sparser than those of QR.
class SparseGaussNewtonModel : public TrustModel {
 public:
  explicit SparseGaussNewtonModel(const Problem& problem)
      : problem_(problem), equations_(problem) {}

  Want derivatives() const override { return Want::packed_residual_jacobian; }
  void rebuild(const Point& here, View sizes) override;
  const Vector& gradient() const override { return gradient_; }
  double change(View s) const override;
  std::vector<Vector> minimise(const Indices& free, View held, double radius) override;
  void refine(const Point&, const TrustStep&, Point&) override {}

 private:
  const Problem& problem_;
  SparseMatrix jacobian_;
  Vector residuals_;
  Vector gradient_;
  NormalEquations equations_;
};

}  // namespace ravine
