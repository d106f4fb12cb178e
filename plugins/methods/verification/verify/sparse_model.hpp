// The quadratic model of a large problem, from its sparse Hessian.
#pragma once

#include "curvature.hpp"

namespace ravine::verdict {

class SparseModel {
 public:
  /// Nothing if the problem is small, or has neither a sparse Hessian nor sparse residuals.
  static std::unique_ptr<SparseModel> at(const ExaminedPoint& here, const ActiveSet& active_set);

  /// `hessian` is the scaled lower triangle, over `size`.
  SparseModel(const ExaminedPoint& here, std::vector<Entry> hessian, double size, bool is_exact);

  /// Whether it is the Hessian of the Lagrangian, and not Gauss and Newton's 2JᵀJ.
  bool is_exact() const { return is_exact_; }
  /// The Hessian's largest entry.
  double size() const { return size_; }

  /// The model's least point under all the linearised constraints and bounds. `active_set` becomes
  /// that of this point.
  NewtonStep newton_step(ActiveSet& active_set);
  /// Two modes of the face: one near the least curvature, and one that mixes all the others.
  Curvature extremes(const ActiveSet& face, Vector random, Vector other_random);

 private:
  double convexifying_shift(const ActiveSet& face);
  Vector inverse_times(Vector v) const;

  const ExaminedPoint& here_;
  double size_;
  bool is_exact_;
  KktSystem system_;
};

}  // namespace ravine::verdict
