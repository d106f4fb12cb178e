// One policy for each class of problem. Each returns a pipeline, made of stages and of the
// recipes in configs/pipelines.
#pragma once

#include "pipeline.hpp"
#include "traits.hpp"

namespace ravine {

/// `sqp` is dense: with more variables than this, its steps take too long.
inline constexpr std::size_t most_for_sqp = 500;

/// Continuous, with exact derivatives or with residuals.
Value smooth_policy(const Traits& traits);
/// Continuous, and a fit to a table. Its model may say where to look.
Value fit_policy(const Traits& traits, const Problem& problem);
/// A continuous black box with no constraints and no finite box.
Value unboxed_policy(const Traits& traits);
/// Any other continuous black box.
Value black_box_policy(const Traits& traits);
/// With integers or catalogue values.
Value discrete_policy(const Traits& traits);
/// The same point may give other values.
Value noisy_policy(const Traits& traits);

}  // namespace ravine
