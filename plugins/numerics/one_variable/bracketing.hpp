// Enclosing a minimum, where no finite interval is given.
#pragma once

#include "numerics/one_variable/curve.hpp"

namespace ravine::one_variable {

enum class Bracketing {
  enclosed,       ///< A minimum lies in the curve's lowest dip.
  still_falling,  ///< The steps grew beyond all reason, and the value fell at each.
  no_descent,     ///< Along a line, no step was lower than the start.
};

/// Swann's method: from the best sample, find the way down, then double `step` until the value
/// rises, a point fails or the range ends.
Bracketing bracket_minimum(Curve& curve, double step);

}  // namespace ravine::one_variable
