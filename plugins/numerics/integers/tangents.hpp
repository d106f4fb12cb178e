// A problem's functions, linearised at a point.
#pragma once

#include "numerics/factorable/factorable.hpp"

namespace ravine {

/// What a point must be evaluated with, to take tangents at it.
inline constexpr Want want_tangents =
    Want::gradient | Want::packed_constraint_jacobian | Want::relaxed;

/// Each is a sum over the variables.
Factor objective_tangent(const Point& point);
Factor constraint_tangent(const Problem& problem, const Point& point, std::size_t j);

/// Whether the objective and all the constraints are declared linear.
bool is_linear(const Problem& problem);

}  // namespace ravine
