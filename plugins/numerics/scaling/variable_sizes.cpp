#include "numerics/scaling/variable_sizes.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {
namespace {

/// Sums for the regression, in which each function has an intercept of its own.
struct Regression {
  void add(View log_scales, View slopes) {
    double count = 0, sum_x = 0, sum_y = 0;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      if (slopes[i] == 0) continue;
      const double x = log_scales[i];
      const double y = -std::log(std::abs(slopes[i]));
      count += 1;
      sum_x += x;
      sum_y += y;
      variance += x * x;
      covariance += x * y;
    }
    if (count == 0) return;
    variance -= sum_x * sum_x / count;
    covariance -= sum_x * sum_y / count;
  }

  // With little evidence, these first terms leave the magnitudes as they are.
  double variance = 1;
  double covariance = 1;
};

/// The greatest effect that each variable has on a residual.
Vector greatest_effects(const Matrix& jacobian) {
  Vector effects(jacobian.columns());
  for (std::size_t j = 0; j < jacobian.rows(); ++j) {
    for (std::size_t i = 0; i < effects.size(); ++i) {
      effects[i] = std::max(effects[i], std::abs(jacobian(j, i)));
    }
  }
  return effects;
}

}  // namespace

Vector balanced_units(const Problem& problem, const Point& start) {
  Vector units = to_vector(problem.scale());
  for (double& unit : units) unit = std::log(unit);
  const double largest = *std::max_element(units.begin(), units.end());
  Regression regression;
  regression.add(units, start.gradient);
  regression.add(units, greatest_effects(start.residual_jacobian));
  for (std::size_t j = 0; j < start.constraint_jacobian.rows(); ++j) {
    regression.add(units, start.constraint_jacobian.row(j));
  }
  const double trust = std::clamp(regression.covariance / regression.variance, 0.0, 1.0);
  for (std::size_t i = 0; i < units.size(); ++i) {
    units[i] = std::min(std::exp(trust * units[i] + (1 - trust) * largest),
                        problem.upper()[i] - problem.lower()[i]);
  }
  return units;
}

Vector sizes_at(View x, Vector units) {
  for (std::size_t i = 0; i < x.size(); ++i) units[i] = std::max(units[i], std::abs(x[i]));
  return units;
}

Matrix in_relative_steps(Matrix hessian, View sizes) {
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    for (std::size_t j = 0; j < sizes.size(); ++j) hessian(i, j) *= sizes[i] * sizes[j];
  }
  return hessian;
}

}  // namespace ravine
