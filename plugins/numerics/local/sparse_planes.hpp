// The quadratic program of linearized.hpp, for a problem whose constraints are sparse.
#pragma once

#include <optional>

#include "numerics/linalg/quadratic_program.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine {

/// Minimise ½|d|² + g·d within the bounds and the constraints' tangent planes, in units of the
/// magnitudes. Discrete variables stay where they are.
struct SparsePlanes {
  /// `point` has its gradient and its packed constraint Jacobian.
  SparsePlanes(const Problem& constrained, const Point& point, const Magnitudes& sizes);

  /// Each plane may give way by s, at the price s² / (2 damping). Nothing if the planes and bounds
  /// that bind do not settle. The bounds' multipliers are left out.
  std::optional<QuadraticSolution> solve(double damping) const;

  const Problem& problem;
  Vector gradient;
  Vector normals;  ///< Packed.
  Vector offsets;
  std::vector<bool> equality;
  Vector lower;
  Vector upper;
};

}  // namespace ravine
