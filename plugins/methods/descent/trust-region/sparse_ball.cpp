// Moré and Sorensen's method as they state it, since no eigenvalues are at hand: the least λ that
// makes H + λI positive definite is bracketed by factorisations, until one of them gives a step
// that reaches the boundary. If none does, the rest of the way is along the lowest curvature.
#include "sparse_ball.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/random.hpp>

#include "ball.hpp"

namespace ravine {

std::vector<Vector> SparseBall::minimise(SparseMatrix hessian, Vector gradient, double radius) {
  constexpr double narrow_bracket = 1.2;  // The step then gains most of what the best one would.
  constexpr double first_descent = 30;    // While nothing bounds λ from below.
  gradient_ = std::move(gradient);
  const double greatest = assign(std::move(hessian)) + norm(gradient_) / radius;
  const Vector no_step(gradient_.size());
  if (!(greatest > 0) || std::isinf(greatest)) return {no_step};
  const auto step_at = [&](double damping) {
    return damped_step(damping).value_or(DampedStep{no_step});
  };
  if (const auto newton = damped_step(0)) return {damp_to_radius(*newton, 0, radius, step_at)};

  const double rounding = 8 * epsilon * greatest;
  double too_low = rounding;
  double enough = 2 * greatest;
  std::vector<Vector> answer{no_step};
  while (enough > narrow_bracket * too_low) {
    const double damping = std::max(std::sqrt(too_low) * std::sqrt(enough), enough / first_descent);
    const auto step = damped_step(damping);
    if (!step) {
      too_low = damping;
      continue;
    }
    if (norm(step->s) >= radius) return {damp_to_radius(*step, damping, radius, step_at)};
    enough = damping;
    const Vector direction = lowest_direction();
    const double curvature = dot(direction, symmetric_times(hessian_, direction));
    too_low = std::max(too_low, -curvature);
    answer = curvature < -100 * rounding ? reach_boundary(step->s, direction, radius)
                                         : std::vector<Vector>{step->s};
  }
  return answer;
}

double SparseBall::assign(SparseMatrix hessian) {
  hessian_ = std::move(hessian);
  entries_.clear();
  row_sums_.assign(hessian_.rows(), 0);
  hessian_.for_each([this](std::size_t i, std::size_t j, double entry) {
    entries_.push_back({i, j, entry});
    row_sums_[i] += std::abs(entry);
    if (j != i) row_sums_[j] += std::abs(entry);
  });
  if (!factors_) factors_.emplace(problem_, hessian_.rows(), entries_);
  return max_norm(row_sums_);
}

std::optional<DampedStep> SparseBall::damped_step(double damping) {
  Vector added(gradient_.size(), damping);
  for (std::size_t i = 0; i < added.size(); ++i) {
    if (row_sums_[i] == 0 && gradient_[i] == 0) added[i] = 1;  // It stays, whatever its pivot.
  }
  if (!factors_->factorise(entries_, added) || factors_->negative_pivots() > 0) return std::nullopt;
  const Vector s = -factors_->solve(gradient_);
  const double sensitivity = dot(s, factors_->solve(s));
  if (!std::isfinite(sensitivity)) return std::nullopt;
  return DampedStep{s, sensitivity};
}

Vector SparseBall::lowest_direction() const {
  constexpr int iterations = 6;
  Random random(0);  // Any fixed vector might be orthogonal to the one that is sought.
  Vector direction(gradient_.size());
  for (std::size_t i = 0; i < direction.size(); ++i) {
    if (row_sums_[i] > 0) direction[i] = random.uniform(-1, 1);
  }
  for (int iteration = 0; iteration < iterations; ++iteration) {
    direction = factors_->solve(direction);
    if (const double length = norm(direction); length > 0) direction *= 1 / length;
  }
  return direction;
}

}  // namespace ravine
