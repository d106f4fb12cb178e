// What the quasi-Newton methods share: all but the formula of the update.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Changes the inverse Hessian H so that H y = s, for a step s that changed the gradient by y.
/// It is given the product H y, and is called only when sᵀy > 0 and yᵀH y > 0.
using InverseUpdate = void (*)(Matrix& h, View s, View y, View hy);

/// Descends along −H∇f.
///
/// With the option `scaled`, H begins as the diagonal of the variables' squared magnitudes, sized
/// by the first step (Shanno and Phua). It is enlarged as a whole when a step shows it to be too
/// small, which the updates are slow to mend. A variable that meets a bound is projected out of it
/// (Goldfarb).
Ending quasi_newton(Stage& stage, InverseUpdate update);

}  // namespace ravine
