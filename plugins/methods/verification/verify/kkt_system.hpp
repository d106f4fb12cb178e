// The linear system behind every step on a large problem:
//
//   [ H + S   Aᵀ ] [x]
//   [ A      -C  ] [y]
//
// H is a Hessian, or zero, and the rows of A are the constraints' unit normals. The diagonal
// matrices S and C are each variable's stiffness and each row's compliance. They choose which
// variables and rows take part, so that one ordering serves every factorisation.
#pragma once

#include <ravine/problem.hpp>

#include "numerics/linalg/sparse_factors.hpp"
#include "sparse_rows.hpp"

namespace ravine::verdict {

class KktSystem {
 public:
  /// `hessian` is a lower triangle whose entries are at most about 1. `normals` must outlive this.
  KktSystem(const Problem& problem, const SparseMatrix& normals, std::vector<Entry> hessian = {});

  const SparseMatrix& normals() const { return normals_; }
  Vector hessian_times(View v) const;

  /// An infinite stiffness holds its variable still, and an infinite compliance leaves its row out.
  /// Returns whether H + S is positive definite along the rows. Repeating a call costs nothing.
  bool factorise(const Vector& stiffness, const Vector& compliance);
  /// The same for a face: the held variables stay still, and the held rows are rigid.
  bool factorise_face(const std::vector<bool>& held_variables, const std::vector<bool>& held_rows,
                      double stiffness);

  /// Both vectors have the variables first, then the rows.
  Vector solve(Vector right_side) const;
  /// Cheaper, and wrong by the regularisation.
  Vector solve_roughly(Vector right_side) const;

  /// The step nearest to `step` that agrees with it in the held variables, and changes each held
  /// row by its entry of `changes`. Rows that contradict one another are met by least squares.
  /// H must be zero.
  Vector nearest_step(const std::vector<bool>& held_variables, const std::vector<bool>& held_rows,
                      Vector step, View changes);

 private:
  Vector times(View v) const;
  void clear_absent(Vector& v) const;

  const SparseMatrix& normals_;
  std::size_t hessian_size_;
  std::vector<Entry> entries_;  ///< Of H, then of A.
  std::vector<Entry> present_;  ///< The same, with zeros in the rows and columns that are absent.
  Vector diagonal_;             ///< S and -C. Infinite for what is absent.
  SparseLdlt factors_;
  bool is_factorised_ = false;
  bool is_convex_ = false;
};

}  // namespace ravine::verdict
