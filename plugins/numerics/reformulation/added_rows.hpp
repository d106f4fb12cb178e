// A problem with further constraints over its outputs, and what stays true of its structure.
#pragma once

#include <ravine/model.hpp>
#include <ravine/problem.hpp>

namespace ravine {

/// For `shape`, which has `problem`'s variables and constraints and then perhaps more of each, and
/// another objective. The added constraints may use every variable.
Structure with_added_rows(const Problem& problem, const Shape& shape);

/// Copies the gradients of `point`'s constraints into the first rows of the call's Jacobian, dense
/// or packed, and clears the rest. Returns those added rows, which are dense either way.
std::span<double> copy_own_rows(const Point& point, const Call& call);

}  // namespace ravine
