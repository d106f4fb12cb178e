// Dense, strictly convex quadratic programs.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Minimise ½ xᵀHx + gᵀx, where each aᵀx + b is <= 0, or == 0, and lower <= x <= upper.
///
/// The constraints may be repeated, dependent, or more than the variables. For a linear program,
/// or a variable with no curvature, put a small number on H's diagonal.
struct QuadraticProgram {
  Matrix hessian;                ///< H, positive definite.
  Vector gradient;               ///< g
  Matrix normals{};              ///< A row a for each constraint.
  Vector offsets{};              ///< b
  std::vector<bool> equality{};  ///< Empty if all are inequalities.
  Vector lower{};                ///< Empty for none. Entries may be infinite.
  Vector upper{};

  /// A constraint counts as met within tolerance + precision Σ|aᵢxᵢ|. Set these to the errors of
  /// b and of a, so that noise does not make dependent constraints contradict one another.
  double tolerance = 0;
  double precision = 0;
  /// Called at each change of the active set, if set. It may throw, to end a long solve.
  std::function<void()> poll{};
};

/// Hx + g + Aᵀ multipliers + bound_multipliers = 0. The constraints with a multiplier other than 0
/// are linearly independent.
struct QuadraticSolution {
  Vector x;                  ///< Inside the bounds, and exactly on those that are active.
  Vector multipliers;        ///< Not negative for an inequality.
  Vector bound_multipliers;  ///< Negative at a lower bound, positive at an upper one.
};

/// Nothing if no point meets the constraints, or if H is not positive definite.
std::optional<QuadraticSolution> solve(const QuadraticProgram& program);

}  // namespace ravine
