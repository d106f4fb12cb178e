// Newton's method in a trust region.
//
// Each step s minimises the Taylor model gᵀs + ½ sᵀHs within a radius (numerics/trust_region.hpp).
// H may be indefinite: the step then follows negative curvature, so the method leaves saddles.
//
// Departure: a value costs less than a new model, so a step that gains more than was predicted is
// tried again at twice the length. That speeds up far starts and singular minima.

#include "numerics/local/trust_region.hpp"

#include <ravine/plugin.hpp>

#include "ball.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/scaling/variable_sizes.hpp"

namespace ravine {
namespace {

class TaylorModel : public TrustModel {
 public:
  explicit TaylorModel(const Problem& problem) : problem_(problem) {}

  Want derivatives() const override { return Want::gradient | Want::hessian; }

  void rebuild(const Point& here, View sizes) override {
    gradient_ = here.gradient;
    for (std::size_t i = 0; i < sizes.size(); ++i) gradient_[i] *= sizes[i];
    hessian_ = in_relative_steps(here.hessian, sizes);
  }

  const Vector& gradient() const override { return gradient_; }

  double change(View s) const override { return dot(gradient_, s) + 0.5 * dot(s, hessian_ * s); }

  std::vector<Vector> minimise(const Indices& free, View held, double radius) override {
    Matrix hessian(free.size(), free.size());
    Vector gradient(free.size());
    for (std::size_t k = 0; k < free.size(); ++k) {
      gradient[k] = gradient_[free[k]] + dot(hessian_.row(free[k]), held);
      for (std::size_t l = 0; l < free.size(); ++l) hessian(k, l) = hessian_(free[k], free[l]);
    }
    return minimise_in_ball(hessian, gradient, radius);
  }

  void refine(const Point& here, const TrustStep& step, Point& trial) override {
    if (here.objective - trial.objective <= 1.1 * step.gain) return;
    Point farther = problem_.evaluate(problem_.clamp(2 * trial.x - here.x));
    if (better(farther, trial)) trial = std::move(farther);
  }

 private:
  const Problem& problem_;
  Vector gradient_;
  Matrix hessian_;
};

Ending trust_region(Stage& stage) {
  require_dense_matrices(stage, 8);
  TaylorModel model(stage.problem());
  return trust_region_descent(stage, model);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("trust-region", ravine::trust_region)
