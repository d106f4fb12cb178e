// Marquardt's method: the step is −(H + λI)⁻¹∇f, with no line search. A large λ gives a short step
// down the gradient, and a small one Newton's step. λ is halved after a step that lowers the
// objective, and doubled until one does. A step that leaves the bounds is projected on to them.
//
// No evaluation is spent on a λ whose outcome is plain: one that leaves H + λI indefinite, that
// repeats the step just refused, or that is so large for the problem's units that nothing moves.
#include <ravine/plugin.hpp>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/descent.hpp"

namespace ravine {
namespace {

constexpr double least_damping = 1e-200;

std::optional<Vector> damped_step(Matrix hessian, const Vector& gradient, double lambda) {
  for (std::size_t i = 0; i < hessian.rows(); ++i) hessian(i, i) += lambda;
  const auto factor = cholesky(hessian);
  if (!factor) return std::nullopt;
  return -solve_cholesky(*factor, gradient);
}

bool is_visible(const Descent& descent, const Vector& step) {
  const Point& point = descent.point();
  return !descent.is_negligible(point.x + step) &&
         -dot(descent.gradient(), step) > resolution(descent.problem(), point.objective);
}

/// Lowers λ until its step can be seen, or is Newton's.
double visible_damping(const Descent& descent, const Matrix& hessian, double lambda) {
  double least_curvature = infinity;
  for (std::size_t i = 0; i < hessian.rows(); ++i) {
    least_curvature = std::min(least_curvature, std::abs(hessian(i, i)));
  }
  while (lambda > std::max(epsilon * least_curvature, least_damping)) {
    const auto step = damped_step(hessian, descent.gradient(), lambda);
    if (!step || is_visible(descent, *step)) break;
    lambda /= 1024;
  }
  return lambda;
}

/// Doubles λ until its step lowers the objective, and takes that step. False if none does.
bool take_step(Descent& descent, double& lambda) {
  const Problem& problem = descent.problem();
  const Matrix hessian = descent.hessian().value_or(Matrix(problem.size(), problem.size()));
  double refused = infinity;
  for (lambda = visible_damping(descent, hessian, lambda); std::isfinite(lambda); lambda *= 2) {
    const auto step = damped_step(hessian, descent.gradient(), lambda);
    if (!step) continue;
    if (!is_visible(descent, *step)) return false;
    const double length = norm(*step);
    if (length > 0.95 * refused) continue;
    Point trial = problem.evaluate(problem.clamp(descent.point().x + *step));
    if (trial.objective < descent.point().objective && descent.move_to(std::move(trial))) {
      return true;
    }
    refused = length;
  }
  return false;
}

Ending marquardt(Stage& stage) {
  require_dense_matrices(stage, 6);
  Descent descent(stage);
  double lambda = stage.option("damping").number();
  for (;;) {
    if (auto ending = descent.finished()) return *ending;
    if (double tried = lambda; take_step(descent, tried)) {
      stage.report(descent.point(),
                   {{"lambda", tried}, {"gradient_norm", norm(descent.gradient())}});
      lambda = std::max(tried / 2, least_damping);
    } else if (!descent.sharpen()) {
      return descent.exhausted();
    }
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("marquardt", ravine::marquardt)
