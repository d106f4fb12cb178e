// Tells a fit that explains its data from one that has stopped at a wrong minimum.
#pragma once

#include <ravine/problem.hpp>

namespace ravine {

/// Whether the residuals of a fit look like noise. False if there are too few rows to tell.
/// The point must have its residual Jacobian.
bool leaves_only_noise(Point fit);
/// The same at `x`, for the price of one Jacobian. False for a problem that is no fit.
bool leaves_only_noise(const Problem& problem, const Vector& x);

}  // namespace ravine
