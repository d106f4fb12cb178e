#pragma once

#include <ravine/stage.hpp>

namespace ravine::fronts {

/// A run that names no budget still has one, of millions of calls.
inline bool has_budget(std::int64_t budget_left) { return budget_left < 5'000'000; }

/// Traces the front by one fold after another, as the stage's options say.
Ending sweep_folds(Stage& stage);

}  // namespace ravine::fronts
