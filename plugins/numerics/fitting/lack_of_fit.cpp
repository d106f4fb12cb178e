// A wrong minimum misses the data in the same way at neighbouring rows, and noise does not. This is
// the idea of the Durbin-Watson test. As a table may be in any order and have several predictors,
// a row's neighbour is the one whose derivatives are most like its own.
#include "numerics/fitting/lack_of_fit.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/algebra.hpp"

namespace ravine {
namespace {

constexpr std::size_t least_rows = 20;
constexpr std::size_t most_samples = 200;
constexpr double greatest_correlation = 0.3;

/// Gives each column the length 1. False if the noise could mask a parameter's whole effect: a term
/// that explains little may belong somewhere else.
bool normalise_columns(Matrix& jacobian, View x, double noise) {
  for (std::size_t i = 0; i < jacobian.columns(); ++i) {
    Vector column(jacobian.rows());
    for (std::size_t j = 0; j < column.size(); ++j) column[j] = jacobian(j, i);
    const double length = norm(column);
    if (std::abs(x[i]) * length <= 10 * noise) return false;
    for (std::size_t j = 0; j < column.size(); ++j) jacobian(j, i) /= length;
  }
  return true;
}

std::size_t neighbour(const Matrix& jacobian, std::size_t row) {
  std::size_t nearest = row;
  double least = infinity;
  for (std::size_t j = 0; j < jacobian.rows(); ++j) {
    double distance = 0;
    for (std::size_t i = 0; i < jacobian.columns() && distance < least; ++i) {
      distance += std::abs(jacobian(j, i) - jacobian(row, i));
    }
    if (j != row && distance < least) {
      least = distance;
      nearest = j;
    }
  }
  return nearest;
}

bool can_tell(std::size_t rows, std::size_t n) { return rows >= std::max(least_rows, 3 * n); }

}  // namespace

bool leaves_only_noise(const Problem& problem, const Vector& x) {
  return problem.is(RAVINE_FIT) && can_tell(problem.residual_count(), problem.size()) &&
         leaves_only_noise(problem.evaluate(x, Want::residual_jacobian));
}

bool leaves_only_noise(Point fit) {
  const std::size_t rows = fit.residuals.size();
  if (fit.failed || !can_tell(rows, fit.x.size())) return false;
  const double noise = std::sqrt(fit.objective / static_cast<double>(rows));
  if (!normalise_columns(fit.residual_jacobian, fit.x, noise)) return false;
  // One gross miss, as beside a pole, would hide any pattern in the rest.
  if (max_norm(fit.residuals) > 5 * noise) return false;

  const std::size_t samples = std::min(rows, most_samples);
  Vector own, beside;
  for (std::size_t k = 0; k < samples; ++k) {
    const std::size_t row = k * rows / samples;
    own.push_back(fit.residuals[row]);
    beside.push_back(fit.residuals[neighbour(fit.residual_jacobian, row)]);
  }
  return dot(own, beside) <= greatest_correlation * norm(own) * norm(beside);
}

}  // namespace ravine
