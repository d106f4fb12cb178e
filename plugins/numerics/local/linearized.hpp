// The constraints as planes: projecting the gradient on them, and stepping back to them.
#pragma once

#include <ravine/stage.hpp>
#include <vector>

#include "numerics/linalg/quadratic_program.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine {

/// Minimise ½|d|² + ∇f·d within the bounds and the constraints' tangent planes at `point`, which
/// has its first derivatives. Steps and functions are in units of their magnitudes. Discrete
/// variables stay where they are.
QuadraticProgram linearize(const Problem& problem, const Point& point, const Magnitudes& sizes);

/// How nearly ∇f + Σ λ ∇g = 0 can be met at a feasible point.
struct Stationarity {
  Vector multipliers;          ///< λ, in the problem's own units.
  double residual = infinity;  ///< As a share of the objective's magnitude.
};
Stationarity stationarity(const Problem& problem, const Point& point, const Magnitudes& sizes);

/// Publishes `multipliers`, by the constraints' names.
void publish_multipliers(const Stage& stage, View multipliers);

/// The inequalities to keep at zero, and the variables to leave alone. Empty for none.
struct Surface {
  std::vector<bool> constraints{};
  std::vector<bool> variables{};
};

/// A point near `point` that meets the constraints to rounding, and lies on `surface`; failing
/// that, the nearest to it that `attempts` steps reach. Each step is the shortest that meets the
/// tangent planes, damped as in Levenberg and Marquardt's method where that does not help.
Point restore(const Problem& problem, Point point, int attempts, const Surface& surface = {});

}  // namespace ravine
