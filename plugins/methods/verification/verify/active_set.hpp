// The constraints and bounds that hold the examined point back, and the face that runs along them.
#pragma once

#include "examined_point.hpp"

namespace ravine::verdict {

class ActiveSet {
 public:
  /// Finds those that a short step down the gradient would meet.
  explicit ActiveSet(ExaminedPoint& here);
  /// Those of a solution of `here.sparse_program(radius, slope)`.
  ActiveSet(const ExaminedPoint& here, const SparseSolution& solution, double radius, double slope);
  /// The same without the inequalities and bounds whose multipliers may be zero. Nothing if there
  /// are none: leaving them gains nothing to first order, but may to second.
  std::optional<ActiveSet> without_weak() const;

  /// One for each constraint, with ∇f + Σ λ ∇c = 0 in the variables that are not held.
  const Vector& multipliers() const { return multipliers_; }
  /// The weights for the Hessian of the Lagrangian: 1, and then the multipliers.
  Vector hessian_weights() const;
  bool holds_variable(std::size_t i) const { return held_[i]; }
  bool is_at_bound(std::size_t i) const { return held_[i] && !here_->problem().is_discrete(i); }
  bool holds_constraints() const { return !rows_.empty(); }
  const std::vector<bool>& held_variables() const { return held_; }
  std::vector<bool> held_rows() const;
  /// The step from the examined point onto the face.
  const Vector& approach() const { return approach_; }
  Hold onto() const;
  /// Keeps the examined point's own distance from the face.
  Hold parallel() const;
  /// Keeps the distance that `step` leads to.
  Hold parallel_at(View step) const;

  /// The number of inequalities and bounds that are held.
  std::size_t side_count() const;
  /// The shortest step that moves inward from each of those by its entry of `distances`.
  Vector leaving(View distances) const;

  /// Of the face. With sparse algebra, which does not find the rows' rank, it is an upper limit.
  std::size_t dimension() const;
  /// The part of `v` that runs along the face.
  Vector project(Vector v) const;
  /// Orthonormal directions that span the face.
  std::vector<Vector> basis() const;

  double lagrangian(const Point& point) const;
  /// The Lagrangian's scaled gradient, at the examined point or at one with `slopes_wanted`.
  Vector slopes() const;
  Vector slopes(const Point& point) const;

 private:
  /// False if rounding defeats the dense solver.
  bool find_by_dense_program();
  void find_by_sparse_program(ExaminedPoint& here);
  void read(const SparseSolution& solution, double radius, double slope);
  void factor();

  const ExaminedPoint* here_;
  bool is_sparse_ = false;
  std::vector<std::size_t> rows_;  ///< The constraints that are held. If dense, independent.
  std::vector<bool> held_;         ///< Variables that are at a bound, or discrete.
  std::vector<Vector> across_;     ///< If dense, orthonormal directions that span their normals.
  std::vector<Vector> triangle_;   ///< Each normal's parts along those.
  Vector multipliers_;
  Vector approach_;
};

/// Removes from `v` its parts along the orthonormal `basis`, and returns their sizes.
Vector orthogonalize(Vector& v, const std::vector<Vector>& basis);

}  // namespace ravine::verdict
