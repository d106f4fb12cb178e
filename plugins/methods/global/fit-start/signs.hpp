// Chooses among the mirror images of a fit.
#pragma once

#include "projection.hpp"

namespace ravine {

/// The same curve with the signs that people expect, where that only takes changing a sign, as of
/// a width, or adding half a period to a phase. They expect those of `start`, or else plus.
Vector with_usual_signs(HintedFit& fit, Vector x, const Vector& start);

}  // namespace ravine
