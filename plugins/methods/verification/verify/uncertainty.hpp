// How well the data determine a fit's parameters.
#pragma once

#include <ravine/value.hpp>
#include <vector>

#include "active_set.hpp"

namespace ravine::verdict {

class Uncertainty {
 public:
  /// The examined point must have its residual Jacobian. With `is_absolute`, each residual has the
  /// standard deviation 1; otherwise their scatter says what it is.
  Uncertainty(const ExaminedPoint& here, const ActiveSet& active_set, bool is_absolute);

  /// The number of independent directions that the data see.
  std::size_t rank() const { return rank_; }
  double degrees_of_freedom() const;
  /// Whether the parameters are free to move, and no move would show in the residuals.
  bool determines_nothing() const { return determines_nothing_; }
  std::vector<std::size_t> undetermined() const;
  /// Publishes `standard_errors`, `correlations` and `undetermined`.
  void publish(const Stage& stage) const;

 private:
  Value correlations() const;

  const ExaminedPoint& here_;
  double deviation_;  ///< Of a residual. NaN if there are no rows to spare for an estimate.
  /// F, with a row for each variable. The covariance of the scaled variables is deviation² F Fᵀ.
  Matrix factor_;
  std::size_t rank_ = 0;
  std::vector<bool> is_unseen_;  ///< It can change without changing the residuals.
  bool determines_nothing_ = false;
};

}  // namespace ravine::verdict
