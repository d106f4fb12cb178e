// The equations (JᵀJ + λI) x = b of a damped least-squares problem, for a sparse J.
#pragma once

#include <optional>

#include "numerics/linalg/sparse_factors.hpp"
#include "numerics/linalg/sparse_matrix.hpp"

namespace ravine {

class NormalEquations {
 public:
  explicit NormalEquations(const Problem& problem) : problem_(problem) {}

  /// Every Jacobian must have the same pattern.
  void assign(SparseMatrix jacobian);
  const SparseMatrix& jacobian() const { return jacobian_; }
  /// Adds a trace to the damping, so that a Jacobian of any rank will do. False on an overflow.
  bool factorise(double damping);
  Vector solve(View b) const;

 private:
  Vector solve_once(View b) const;

  const Problem& problem_;
  SparseMatrix jacobian_;
  std::vector<Entry> entries_;
  Vector squared_columns_;
  Vector added_;  ///< To the diagonal: the damping, then a zero for each long row.
  std::optional<SparseLdlt> factors_;
};

}  // namespace ravine
