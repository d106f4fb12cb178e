// Where to begin again, after a local search whose answer is in doubt.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// The start of the restart with this number, from the user's start and the best point so far.
Vector new_start(Stage& stage, std::size_t number, View best);

}  // namespace ravine
