// The variable-metric method of Davidon, Fletcher and Powell. It descends along −H∇f, and after a
// step s that changed the gradient by y it corrects its inverse Hessian H to
//
//   H + s sᵀ / sᵀy − H y yᵀH / yᵀH y.
//
// It needs a more exact line search than BFGS does. numerics/quasi_newton.hpp says how H is scaled,
// and what happens at a bound.
#include <ravine/plugin.hpp>

#include "numerics/local/quasi_newton.hpp"

namespace ravine {
namespace {

void update(Matrix& h, View s, View y, View hy) {
  add_outer(h, 1 / dot(s, y), s, s);
  add_outer(h, -1 / dot(y, hy), hy, hy);
}

Ending dfp(Stage& stage) { return quasi_newton(stage, update); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("dfp", ravine::dfp)
