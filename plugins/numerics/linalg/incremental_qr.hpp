// A linear least-squares problem of any height, reduced to a square one.
#pragma once

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// |Ax + b|² = |Rx + c|² + a constant, with R upper triangular. A column of A that depends on those
/// before it leaves a row of zeros in R.
struct IncrementalQR {
  explicit IncrementalQR(std::size_t n) : factor(n, n), offset(n) {}

  /// Takes in more rows of A and b.
  void absorb(const Matrix& a, View b);
  bool is_singular() const;
  /// R⁻¹v and R⁻ᵀv
  Vector solve(Vector v) const;
  Vector solve_transposed(Vector v) const;

  Matrix factor;  ///< R
  Vector offset;  ///< c
};

}  // namespace ravine
