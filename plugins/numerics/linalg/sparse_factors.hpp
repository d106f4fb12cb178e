// Eigen's sparse factorisations, compiled once for all plugins.
//
// Each orders its matrix for little fill once, and may then factorise many with the same places.
// A large one throws Stopped as soon as the problem's stage must end.
#pragma once

#include <memory>
#include <ravine/problem.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Of a sparse matrix. Those that have the same place add up.
struct Entry {
  std::size_t row;
  std::size_t column;
  double value;
};

/// A = L D Lᵀ without pivoting, for a symmetric matrix that is definite or quasi-definite.
class SparseLdlt {
 public:
  /// Reads only the places of the lower triangle. The diagonal need not be among them.
  SparseLdlt(const Problem& problem, std::size_t n, std::span<const Entry> lower);

  /// The entries come in the same order as before. False if a pivot is zero or not finite.
  bool factorise(std::span<const Entry> lower, View added_diagonal = {});
  /// As many as A has negative eigenvalues.
  std::size_t negative_pivots() const;
  Vector solve(View b) const;
  /// A x, for the matrix that was last given, with its added diagonal.
  Vector times(View x) const;
  /// A vector z with zᵀA z < 0. There must be a negative pivot.
  Vector negative_curvature() const;
  /// The multiplications that one factorisation takes.
  double work() const;

 private:
  struct State;

  const Problem& problem_;
  std::shared_ptr<State> state_;
};

/// P A Q = L U, for a square matrix.
class SparseLu {
 public:
  SparseLu(const Problem& problem, const Pattern& pattern);

  /// False if the matrix is singular.
  bool factorise(View packed);
  Vector solve(View b) const;

 private:
  struct State;

  const Problem& problem_;
  std::shared_ptr<State> state_;
};

}  // namespace ravine
