// Telling a root from a place where the residuals merely fade.
#pragma once

#include <ravine/stage.hpp>

namespace ravine::verdict {

/// Whether the problem is a system of equations, and `point` meets them to the tolerance.
bool solves_equations(const Problem& problem, const Point& point);

/// `converged` at a root, and `infeasible` at a false one, such as that of 1/x = 0 far out.
Ending judge_root(const Problem& problem, Point point);

}  // namespace ravine::verdict
