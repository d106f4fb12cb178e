// What a user wants to know of a minimum, beyond where it is.
#pragma once

#include "curvature.hpp"

namespace ravine::verdict {

/// Publishes `active`: the constraints and bounds that the examined point touches, with their
/// multipliers.
void publish_active(const Stage& stage, const ExaminedPoint& here, const ActiveSet& active_set);

/// Warns of variables of very different sizes, and of a constraint whose units make nonsense of
/// the feasibility tolerance.
void warn_of_bad_scaling(const Stage& stage, const ExaminedPoint& here, const ActiveSet& active_set,
                         const Curvature& model);

}  // namespace ravine::verdict
