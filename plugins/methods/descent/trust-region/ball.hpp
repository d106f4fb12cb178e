// The minimum of a quadratic, convex or not, in a ball.
#pragma once

#include <vector>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Minimises gᵀs + ½ sᵀHs subject to |s| <= radius. At a saddle there are two answers.
std::vector<Vector> minimise_in_ball(const Matrix& hessian, const Vector& gradient, double radius);

/// The two points at which the line through s along a unit vector leaves the ball.
std::vector<Vector> reach_boundary(const Vector& s, View direction, double radius);

}  // namespace ravine
