// The finding `front`, as the user gets it.
#pragma once

#include <ravine/result.hpp>

#include "evaluation/seen_front.hpp"
#include "pipeline/engine.hpp"

namespace ravine::host {

/// Completes the front that a stage has published. If none has, or if it did not get to its end,
/// the designs of `seen` take that place. `result` has its point and its stages.
void add_front(Result& result, const SeenFront& seen, const Engine& engine, const Shape& shape);

}  // namespace ravine::host
