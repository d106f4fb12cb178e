// Lower bounds for a convex relaxation that hold however well the child solved it.
//
// For any multipliers of the right signs, the Lagrangian is convex and nowhere above the objective
// at a feasible point. So its tangent plane at any point, minimised over the box, is a bound.
#pragma once

#include "relaxation.hpp"

namespace ravine::branching {

/// With more free variables there is no certificate, since its quadratic programs are dense.
inline constexpr std::size_t most_certified_variables = 1000;

/// A bound on the objective over the feasible points of `box`; infinity if there are none. `point`
/// is the child's answer to `part`. It stops improving the bound once that reaches `enough`.
double certified_bound(const Formulation& formulation, const Subproblem& part, Box box,
                       const Point& point, double enough);

}  // namespace ravine::branching
