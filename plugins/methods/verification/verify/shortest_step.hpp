// The point of a polyhedron that is nearest to a given one, for any number of variables.
#pragma once

#include <optional>

#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::verdict {

/// Solves `program` with the identity for its Hessian, which is left empty. Its normals have unit
/// length, its bounds are given, and the solution is expected to have a length of about 1.
std::optional<QuadraticSolution> shortest_step(QuadraticProgram program);

}  // namespace ravine::verdict
