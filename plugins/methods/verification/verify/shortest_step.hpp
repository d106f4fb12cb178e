// The point of a polyhedron that is nearest to a given one.
#pragma once

#include <optional>
#include <ravine/problem.hpp>

#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::verdict {

/// Solves `program` with the identity for its Hessian, which is left empty. Its normals have unit
/// length, and its bounds are given. With bounds alone it may have any number of variables.
std::optional<QuadraticSolution> shortest_step(const Problem& problem, QuadraticProgram program);

}  // namespace ravine::verdict
