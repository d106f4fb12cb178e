// The powers of two by which a problem's rows are divided before a stage sees them.
#pragma once

#include <ravine/plugin.h>

#include <algorithm>
#include <cmath>
#include <ravine/point.hpp>

namespace ravine::host {

/// An empty list stands for units that are all 1.
struct RowUnits {
  Vector constraints;
  Vector equations;

  bool operator==(const RowUnits&) const = default;
  bool are_ones() const { return constraints.empty() && equations.empty(); }
  double of_constraint(std::size_t j) const { return constraints.empty() ? 1 : constraints[j]; }
  double of_equation(std::size_t j) const { return equations.empty() ? 1 : equations[j]; }

  /// The objective of point `p` in the user's units.
  double stated_objective(const ravine_batch& batch, std::size_t p) const {
    if (equations.empty()) return batch.objective[p];
    double sum = 0;
    for (std::size_t j = 0; j < equations.size(); ++j) {
      const double residual = batch.residuals[p * equations.size() + j] * equations[j];
      sum += residual * residual;
    }
    return sum;
  }

  /// Likewise its violation, which is `seen` in the units that stages see.
  double stated_violation(const ravine_problem& problem, const ravine_batch& batch, std::size_t p,
                          double seen) const {
    if (constraints.empty()) return seen;
    double worst = 0;
    for (std::size_t j = 0; j < constraints.size(); ++j) {
      const double c = batch.constraints[p * constraints.size() + j] * constraints[j];
      worst = std::max(worst, problem.constraint_kinds[j] == RAVINE_EQUALITY ? std::abs(c) : c);
    }
    return worst;
  }
};

}  // namespace ravine::host
