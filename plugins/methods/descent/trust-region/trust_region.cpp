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
#include "numerics/scaling/magnitudes.hpp"
#include "numerics/scaling/variable_sizes.hpp"
#include "sparse_ball.hpp"

namespace ravine {
namespace {

class TaylorModel : public TrustModel {
 public:
  explicit TaylorModel(const Problem& problem) : problem_(problem) {}

  const Vector& gradient() const override { return gradient_; }

  void refine(const Point& here, const TrustStep& step, Point& trial) override {
    if (here.objective - trial.objective <= 1.1 * step.gain) return;
    Point farther = problem_.evaluate(problem_.clamp(2 * trial.x - here.x));
    if (better(farther, trial)) trial = std::move(farther);
  }

 protected:
  const Problem& problem_;
  Vector gradient_;
};

class DenseTaylorModel : public TaylorModel {
 public:
  using TaylorModel::TaylorModel;

  Want derivatives() const override { return Want::gradient | Want::hessian; }

  void rebuild(const Point& here, View sizes) override {
    gradient_ = times(here.gradient, sizes);
    hessian_ = in_relative_steps(here.hessian, sizes);
  }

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

 private:
  Matrix hessian_;
};

class SparseTaylorModel : public TaylorModel {
 public:
  explicit SparseTaylorModel(const Problem& problem) : TaylorModel(problem), ball_(problem) {}

  Want derivatives() const override { return Want::gradient | Want::packed_hessian; }

  void rebuild(const Point& here, View sizes) override {
    gradient_ = times(here.gradient, sizes);
    hessian_ = scaled({problem_.hessian_pattern(), sizes.size(), here.packed_hessian}, sizes);
  }

  double change(View s) const override {
    return dot(gradient_, s) + 0.5 * dot(s, symmetric_times(hessian_, s));
  }

  /// A held variable's row and column are zeroed, so that every face has the same pattern.
  std::vector<Vector> minimise(const Indices& free, View held, double radius) override {
    const Vector is_free = indicator(free, held.size());
    const Vector gradient = times(symmetric_times(hessian_, held) + gradient_, is_free);
    std::vector<Vector> steps = ball_.minimise(scaled(hessian_, is_free), gradient, radius);
    for (Vector& step : steps) step = items_at(step, free);
    return steps;
  }

 private:
  static SparseMatrix scaled(SparseMatrix matrix, View by) {
    matrix.for_each([by](std::size_t i, std::size_t j, double& entry) { entry *= by[i] * by[j]; });
    return matrix;
  }

  SparseMatrix hessian_;
  SparseBall ball_;
};

Ending trust_region(Stage& stage) {
  const Problem& problem = stage.problem();
  if (problem.is_sparse() && problem.structure().hessian) {
    SparseTaylorModel model(problem);
    return trust_region_descent(stage, model);
  }
  require_dense_matrices(stage, 8);
  DenseTaylorModel model(problem);
  return trust_region_descent(stage, model);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("trust-region", ravine::trust_region)
