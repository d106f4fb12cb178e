// The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno. It descends along −H∇f, and
// after a step s that changed the gradient by y it corrects its inverse Hessian H to
//
//   (I − ρ s yᵀ) H (I − ρ y sᵀ) + ρ s sᵀ,   with ρ = 1 / sᵀy.
//
// numerics/quasi_newton.hpp says how H is scaled, and what happens at a bound.
#include <ravine/plugin.hpp>

#include "numerics/local/quasi_newton.hpp"

namespace ravine {
namespace {

void update(Matrix& h, View s, View y, View hy) {
  const double rho = 1 / dot(s, y);
  // Multiplied out, the correction is ρ (s uᵀ + u sᵀ).
  const Vector u = (1 + rho * dot(y, hy)) / 2 * to_vector(s) - hy;
  add_outer(h, rho, s, u);
  add_outer(h, rho, u, s);
}

Ending bfgs(Stage& stage) { return quasi_newton(stage, update); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("bfgs", ravine::bfgs)
