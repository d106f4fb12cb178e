// Positive definite stand-ins for the Hessian of the Lagrangian.
#pragma once

#include <deque>
#include <ravine/problem.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine::sqp {

/// Makes a Hessian positive definite, with no curvature below `least`. If it already is so along
/// the active constraints, whose normals are given, only their normal directions change. The step
/// then stays Newton's, and convergence stays quadratic.
Matrix convexify(const Problem& problem, Matrix hessian, const Matrix& normals, double least);

/// BFGS updates with Powell's damping, and self-scaling that only shrinks.
///
/// Early multipliers are often far out, and an update made with them misleads for long. So the
/// last steps are kept with the changes of all gradients, and replayed with the newest multipliers.
class QuasiNewton {
 public:
  void record(const Point& from, const Point& to);
  void forget();
  /// With nothing learnt, it is `guess` times the identity for steps relative to `sizes`.
  Matrix hessian(View multipliers, View sizes, double guess);

 private:
  struct Secant {
    Vector step;
    Vector gradient_change;
    Matrix jacobian_change;

    Vector change(View multipliers) const;
  };

  Matrix first_guess(View multipliers, View sizes, double guess) const;

  std::deque<Secant> recent_;
  Matrix settled_;  ///< Has the updates of the steps before those. Empty if there are none.
};

}  // namespace ravine::sqp
