// How big a variable is: what its steps are measured against.
#pragma once

#include <ravine/problem.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// What a change of variable `i` is measured against: its size at `x`, or its typical size.
inline double magnitude(const Problem& problem, View x, std::size_t i) {
  return std::max(std::abs(x[i]), problem.scale()[i]);
}

/// The variables' typical magnitudes, as far as the derivatives at `start` bear them out.
///
/// Those magnitudes are mostly guessed from the start, and a start of 0.001 may mean a small unit
/// or merely a value near zero. Only in the first case is the slope large in proportion. So the
/// logarithms of the slopes are regressed on those of the magnitudes, and the magnitudes are evened
/// out in so far as the slopes do not follow them.
Vector balanced_units(const Problem& problem, const Point& start);

/// What steps from `x` are measured against: each variable's size there, or its unit if larger.
Vector sizes_at(View x, Vector units);

/// A Hessian for steps that are relative to `sizes`.
Matrix in_relative_steps(Matrix hessian, View sizes);

}  // namespace ravine
