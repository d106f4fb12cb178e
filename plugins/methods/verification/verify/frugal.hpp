// The check of a costly black box, in about four calls for each variable.
#pragma once

#include "evidence.hpp"

namespace ravine::verdict {

inline bool needs_frugal_check(const Problem& problem) {
  return problem.is(RAVINE_COSTLY) && !problem.has_exact_gradients();
}

/// The share of each magnitude over which it looks.
double frugal_radius(const Problem& problem);

/// The examined point with its first derivatives, from two calls for each continuous variable. It
/// is marked as failed if a variable has no value on either side.
Point differentiate_frugally(ExaminedPoint& here, bool with_residuals);

/// Tries the Newton step of `evidence.model`, and its negative curvature, in a few calls.
void examine_frugally(Evidence& evidence, const ActiveSet& active_set);

}  // namespace ravine::verdict
