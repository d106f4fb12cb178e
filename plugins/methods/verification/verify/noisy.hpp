// The verdict on a problem whose values are random.
#pragma once

#include <optional>
#include <ravine/stage.hpp>

namespace ravine::verdict {

/// Compares the means of repeated calls. Nothing if the calls at `point` all agree after all.
std::optional<Ending> judge_noisy(Stage& stage, const Point& point);

}  // namespace ravine::verdict
