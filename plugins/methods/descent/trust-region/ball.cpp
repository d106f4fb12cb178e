// Moré and Sorensen's characterisation: s is the minimum in the ball when (H + λI) s = -g with
// H + λI positive semidefinite, and λ = 0 unless |s| is the radius.
//
// Departure: where H is not positive definite its lowest eigenvalue is computed, not bracketed.
// That gives the least λ at once, and the direction for the "hard case" of a saddle.
#include "ball.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/local/trust_step.hpp"

namespace ravine {
namespace {

std::optional<DampedStep> damped_step(Matrix hessian, const Vector& gradient, double damping) {
  for (std::size_t i = 0; i < hessian.rows(); ++i) hessian(i, i) += damping;
  const std::optional<Matrix> factor = cholesky(hessian);
  if (!factor) return std::nullopt;
  const Vector s = -solve_cholesky(*factor, gradient);
  const double sensitivity = dot(s, solve_cholesky(*factor, s));
  if (!std::isfinite(sensitivity)) return std::nullopt;
  return DampedStep{s, sensitivity};
}

}  // namespace

std::vector<Vector> reach_boundary(const Vector& s, View direction, double radius) {
  const Vector unit = to_vector(direction);
  const Vector across = s - dot(s, unit) * unit;
  const double share = std::min(norm(across) / radius, 1.0);
  const Vector along = radius * std::sqrt(1 - share * share) * unit;
  return {across + along, across - along};
}

std::vector<Vector> minimise_in_ball(const Matrix& hessian, const Vector& gradient, double radius) {
  const auto step_at = [&](double damping) {
    return damped_step(hessian, gradient, damping).value_or(DampedStep{Vector(gradient.size())});
  };
  if (const auto newton = damped_step(hessian, gradient, 0)) {
    return {damp_to_radius(*newton, 0, radius, step_at)};
  }

  const Spectrum spectrum = symmetric_spectrum(hessian);
  const double lowest = std::min(spectrum.values[0], 0.0);
  const double rounding =
      8 * epsilon * std::max(max_norm(spectrum.values), norm(gradient) / radius);
  for (int attempt = 0; attempt < 10; ++attempt) {
    const double damping = -lowest + std::ldexp(rounding, 2 * attempt);
    const auto step = damped_step(hessian, gradient, damping);
    if (!step) continue;
    if (norm(step->s) < radius && -lowest > 100 * rounding) {
      return reach_boundary(step->s, spectrum.vectors.row(0), radius);
    }
    return {damp_to_radius(*step, damping, radius, step_at)};
  }
  return {Vector(gradient.size())};
}

}  // namespace ravine
