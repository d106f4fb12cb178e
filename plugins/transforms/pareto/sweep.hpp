#pragma once

#include <ravine/stage.hpp>

namespace ravine::fronts {

/// Traces the front by one fold after another, as the stage's options say.
Ending sweep_folds(Stage& stage);

}  // namespace ravine::fronts
