// How large a problem's variables and functions are near a point, so that they can be compared.
#pragma once

#include <ravine/problem.hpp>
#include <ravine/random.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// The objective's gradient and the constraints' Jacobian.
inline constexpr Want first_derivatives = Want::gradient | Want::constraint_jacobian;

/// A function's magnitude is how much it changes when the variables change by theirs. Unlike its
/// value, that does not depend on where its zero lies. All are positive.
struct Magnitudes {
  Vector variables;
  double objective = 1;
  Vector constraints;

  /// All 1.
  static Magnitudes unit(const Problem& problem);
  /// Measured at a point that has a value. Where the slopes there vanish or fail, values stand in.
  static Magnitudes at(const Problem& problem, Point point);
};

/// By how much constraint `j` is broken at `point`; 0 where it holds.
double excess(const Problem& problem, const Point& point, std::size_t j);

/// The largest excess, as a share of its constraint's magnitude.
double relative_violation(const Problem& problem, const Point& point, const Magnitudes& magnitudes);

/// `x`, moved at random by about 1% of each variable's magnitude, which breaks any symmetry.
Vector jostled(const Problem& problem, Vector x, Random& random);

/// The elementwise product.
Vector times(Vector a, View b);

/// The flags that a problem made from `parent` inherits, if it passes its gradients through.
std::uint32_t inherited_flags(const Problem& parent);

}  // namespace ravine
