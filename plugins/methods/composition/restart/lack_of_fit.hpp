// Whether a fit has left anything in the data that a better minimum could explain.
#pragma once

#include <ravine/problem.hpp>

namespace ravine {

/// Whether the residuals of a fit at `x` look like noise. False if there are too few to tell.
bool leaves_only_noise(const Problem& problem, const Vector& x);

}  // namespace ravine
