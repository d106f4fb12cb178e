// A square system is solved by LU, and any other by the normal equations. On a mesh the Jacobian
// changes little from step to step, and a factorisation costs as much as dozens of solves. So the
// last factors are first tried as the preconditioner of a few minimal-residual iterations.
#include "sparse_model.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {

double unit_unless_held(const Problem& problem, View x, std::size_t i, double downhill) {
  const bool held =
      (x[i] == problem.lower()[i] && downhill < 0) || (x[i] == problem.upper()[i] && downhill > 0);
  return held ? 0 : magnitude(problem, x, i);
}

void SparseLinearModel::rebuild(const Point& point) {
  x_ = point.x;
  residuals_ = point.residuals;
  slopes_ = {problem_.residual_pattern(), x_.size(), point.packed_residual_jacobian};
  const Vector downhill = -transposed_times(slopes_, residuals_);
  units_.resize(x_.size());
  for (std::size_t i = 0; i < x_.size(); ++i) {
    units_[i] = unit_unless_held(problem_, x_, i, downhill[i]);
  }
  jacobian_ = slopes_;
  jacobian_.scale_columns(units_);
  has_equations_ = false;
}

Vector SparseLinearModel::newton_step() {
  const bool is_square =
      residuals_.size() == x_.size() && std::find(units_.begin(), units_.end(), 0) == units_.end();
  if (std::optional<Vector> step = is_square ? solve_square() : std::nullopt) return *step;
  return bent_step(0);
}

Vector SparseLinearModel::bent_step(double bend) {
  if (!std::exchange(has_equations_, true)) equations_.assign(jacobian_);
  const double weight = bend * max_norm(jacobian_.packed);
  if (!equations_.factorise(weight * weight)) return Vector(x_.size());
  return times(equations_.solve(-transposed_times(jacobian_, residuals_)), units_);
}

double SparseLinearModel::predicted_reduction(const Vector& x) const {
  const Vector change = slopes_ * (x - x_);
  return -dot(change, change + 2.0 * residuals_);
}

/// Each row is divided by its largest entry, so that its units do not choose the pivots.
std::optional<Vector> SparseLinearModel::solve_square() {
  const auto balanced = [this] {
    SparseMatrix matrix = slopes_;
    matrix.for_each([this](std::size_t i, std::size_t j, double& entry) {
      entry *= factored_row_units_[i] * factored_units_[j];
    });
    return matrix;
  };
  if (has_factors_) {
    const auto step = solve_with_old_factors(balanced(), times(-residuals_, factored_row_units_));
    if (step) return times(*step, factored_units_);
  }

  factored_units_ = units_;
  factored_row_units_ = jacobian_.row_sizes();
  for (double& unit : factored_row_units_) unit = std::isnormal(unit) ? 1 / unit : 1;
  if (!factors_) factors_.emplace(problem_, slopes_.pattern);
  has_factors_ = factors_->factorise(balanced().packed);
  if (!has_factors_) return std::nullopt;
  const Vector step = factors_->solve(times(-residuals_, factored_row_units_));
  // A step this long says that the matrix is singular but for rounding.
  has_factors_ = norm(step) < 1 / epsilon;
  return has_factors_ ? std::optional(times(step, units_)) : std::nullopt;
}

/// The method of generalised conjugate residuals. None if it does not converge quickly.
std::optional<Vector> SparseLinearModel::solve_with_old_factors(const SparseMatrix& matrix,
                                                                Vector b) const {
  constexpr int most_iterations = 8;
  constexpr double forcing = 1e-6;  // Small enough to cost Newton's method no further step.
  const double goal = forcing * norm(b);
  Vector x(b.size());
  std::vector<std::pair<Vector, Vector>> past;  // Directions, and their orthonormal images.
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    problem_.poll();
    Vector direction = factors_->solve(b);
    Vector image = matrix * direction;
    for (const auto& [old_direction, old_image] : past) {
      const double overlap = dot(image, old_image);
      add_scaled(direction, -overlap, old_direction);
      add_scaled(image, -overlap, old_image);
    }
    const double length = norm(image);
    if (!std::isnormal(length)) break;
    past.emplace_back(std::move(direction) / length, std::move(image) / length);
    const double along = dot(b, past.back().second);
    add_scaled(x, along, past.back().first);
    add_scaled(b, -along, past.back().second);
    if (norm(b) <= goal) return x;
  }
  return std::nullopt;
}

}  // namespace ravine
