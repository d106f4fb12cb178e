// Eigen's factorisations, compiled once for all plugins.
#pragma once

#include <optional>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// The lower triangle L with A = L Lᵀ, or nothing if A is not positive definite.
std::optional<Matrix> cholesky(const Matrix& a);
/// Solves L Lᵀ x = b.
Vector solve_cholesky(const Matrix& l, View b);

/// A = Σ values[k] v vᵀ, where v is row k of `vectors`. The values rise.
struct Spectrum {
  Vector values;
  Matrix vectors;
};
Spectrum symmetric_spectrum(const Matrix& a);

/// A = Σ values[k] u vᵀ, where u and v are row k of `left` and of `right`. The values fall, and
/// there are as many as A's smaller dimension.
struct SingularValues {
  Vector values;
  Matrix left;
  Matrix right;
};
SingularValues singular_values(const Matrix& a);

/// The shortest x that minimises |A x - b|, for A of any shape and rank.
Vector least_squares(const Matrix& a, View b);

}  // namespace ravine
