// What a user wants to know of a minimum, beyond where it is.
#pragma once

#include "evidence.hpp"

namespace ravine::verdict {

/// Publishes `active`: the constraints and bounds that the examined point touches, with their
/// multipliers.
void publish_active(const Stage& stage, const Evidence& evidence, const ActiveSet& active_set);

/// For a search that stopped short: warns of a variable whose `scale` is so much larger than the
/// variable that the search's steps were too coarse for it.
void warn_of_coarse_scale(const Stage& stage, const ExaminedPoint& here);

/// Warns of a constraint that the answer breaks by a visible distance, within the tolerance.
void warn_of_loose_constraint(const Stage& stage, const ExaminedPoint& here);

}  // namespace ravine::verdict
