// The problem as: minimise f(v) subject to c(v) = 0 and bounds on v.
#pragma once

#include <ravine/problem.hpp>

#include "numerics/linalg/sparse_matrix.hpp"

namespace ravine::interior {

inline constexpr Want slopes = Want::gradient | Want::packed_constraint_jacobian;

struct Iterate {
  Vector v;
  Point point;  ///< In the problem's own terms.
  double f = 0;
  Vector c;
  double infeasibility = 0;  ///< The sum of |c|.

  Vector gradient;
  SparseMatrix jacobian;
  SparseMatrix hessian;  ///< The lower triangle, without the slacks.

  /// What a change of vᵢ is measured against.
  double size(std::size_t i) const { return std::max(std::abs(v[i]), 1.0); }
};

/// v holds the variables, and then a slack for each inequality. The variables and the functions are
/// divided by their sizes at the start, so nothing here depends on their units.
class StandardForm {
 public:
  /// `start` has its slopes.
  StandardForm(const Problem& problem, const Point& start);

  std::size_t size() const { return lower_.size(); }
  View lower() const { return lower_; }
  View upper() const { return upper_; }

  /// With its slopes, and with slacks of at least `margin`.
  Iterate first(Point start, double margin) const;
  /// The values at `iterate.v`. False if the point fails.
  bool evaluate(Iterate& iterate) const;
  /// The slopes, and the Hessian of weight * f + yᵀc. False if there are none.
  bool differentiate(Iterate& iterate, double weight, View y) const;

 private:
  void read_values(Iterate& iterate) const;
  void read_slopes(Iterate& iterate) const;

  const Problem& problem_;
  Pattern rows_;     ///< Of the problem's Jacobian.
  Pattern pattern_;  ///< With the slacks.
  Pattern hessian_;
  Vector units_;
  Vector row_units_;
  double objective_unit_;
  Vector lower_;
  Vector upper_;
};

}  // namespace ravine::interior
