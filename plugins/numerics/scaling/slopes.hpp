// The constraints' first derivatives, dense or packed as suits the problem.
#pragma once

#include "numerics/scaling/magnitudes.hpp"

namespace ravine {

inline bool has_sparse_constraints(const Problem& problem) {
  return problem.is_sparse() && problem.structure().constraint_jacobian;
}

/// `first_derivatives`, but packed where the constraints are sparse.
inline Want slopes_for(const Problem& problem) {
  return has_sparse_constraints(problem) ? Want::gradient | Want::packed_constraint_jacobian
                                         : first_derivatives;
}

/// Calls `use(i, slope)` along the gradient of constraint `j`, which the point has dense or packed.
template <class Use>
void for_slopes(const Problem& problem, const Point& point, std::size_t j, const Use& use) {
  if (point.constraint_jacobian.empty()) {
    const Pattern& pattern = problem.constraint_pattern();
    for (std::size_t k = pattern.begin(j); k < pattern.end(j); ++k)
      use(pattern.column(k), point.packed_constraint_jacobian[k]);
  } else {
    for (std::size_t i = 0; i < problem.size(); ++i) use(i, point.constraint_jacobian(j, i));
  }
}

}  // namespace ravine
