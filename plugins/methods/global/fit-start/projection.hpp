// Variable projection: a fit as a function of its nonlinear parameters alone.
#pragma once

#include "hinted_fit.hpp"

namespace ravine {

/// A point and its objective, which is infinite if it has none.
struct Guess {
  Vector x;
  double objective = infinity;
};

/// Solves for the linear parameters, within their bounds. Any loss is left out.
Guess project(HintedFit& fit, Vector x);

/// Follows a point downhill, near enough to a minimum to compare it with others. It gives up on a
/// slow descent that stays far above `rival`. The objective has the loss in it.
Guess descend(HintedFit& fit, Vector x, double rival);
/// The same with any loss in force from the first step, and with no rival.
Guess resume(HintedFit& fit, Vector x);

}  // namespace ravine
