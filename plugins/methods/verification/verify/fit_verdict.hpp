// Whether a local minimum of a fit is also an answer, and its statistics.
#pragma once

#include <optional>

#include "active_set.hpp"

namespace ravine::verdict {

/// Says why, if the point determines nothing or explains none of the data. Otherwise it publishes
/// the standard errors and what goes with them.
std::optional<Ending> judge_fit(const Stage& stage, const ExaminedPoint& here,
                                const ActiveSet& active_set);

}  // namespace ravine::verdict
