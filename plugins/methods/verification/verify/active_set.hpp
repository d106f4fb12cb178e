// The constraints and bounds that hold the examined point back, and the directions that run along
// them.
#pragma once

#include "examined_point.hpp"

namespace ravine::verdict {

class ActiveSet {
 public:
  /// Finds those that a short step down the gradient would meet.
  explicit ActiveSet(const ExaminedPoint& here);
  /// The same without the inequalities and bounds whose multipliers may be zero. Nothing if there
  /// are none: leaving them gains nothing to first order, but may to second.
  std::optional<ActiveSet> without_weak() const;

  /// One for each constraint, with ∇f + Σ λ ∇c = 0 in the variables that are not held.
  const Vector& multipliers() const { return multipliers_; }
  bool holds_variable(std::size_t i) const { return held_[i]; }
  bool is_at_bound(std::size_t i) const { return held_[i] && !here_->problem().is_discrete(i); }
  bool holds_constraints() const { return !rows_.empty(); }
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

  std::size_t dimension() const;
  /// The part of `v` that runs along the face.
  Vector project(Vector v) const;
  /// Orthonormal directions that span the face.
  std::vector<Vector> basis() const;

  double lagrangian(const Point& point) const;
  /// The Lagrangian's scaled gradient, at the examined point or at a point with first derivatives.
  Vector slopes() const;
  Vector slopes(const Point& point) const;

 private:
  void factor();

  const ExaminedPoint* here_;
  std::vector<std::size_t> rows_;  ///< The constraints that are held. They are independent.
  std::vector<bool> held_;         ///< Variables that are at a bound, or discrete.
  std::vector<Vector> across_;     ///< Orthonormal directions that span the rows' normals.
  std::vector<Vector> triangle_;   ///< Each normal's parts along those.
  Vector multipliers_;
  Vector approach_;
};

/// Removes from `v` its parts along the orthonormal `basis`, and returns their sizes.
Vector orthogonalize(Vector& v, const std::vector<Vector>& basis);

}  // namespace ravine::verdict
