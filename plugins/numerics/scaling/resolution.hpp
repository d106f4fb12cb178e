// Which gains and steps are too small to matter, for methods that predict their gain from a model.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Every test is relative, so that it does not depend on the units of the objective.
class Resolution {
 public:
  /// Reads the stage's option `tolerance`.
  Resolution(const Stage& stage, const Point& start);

  /// Whether a gain is within the tolerance.
  bool is_negligible(double gain, const Point& here) const;
  /// Whether the errors of the values could hide a gain. A sum whose terms cancel has far larger
  /// errors than its last digit, so this is for explaining a step that has already failed.
  bool may_be_noise(double gain, const Point& here) const;
  /// Whether no variable of `to` differs from that of `from` by more than this share of its size.
  bool is_within(double share, View from, View to) const;
  /// Whether the two points differ by rounding alone.
  bool is_same(View from, View to) const;

  /// Differences are forward until they mislead a method, and central from then on.
  Want differences() const { return central_ ? Want::precise : Want::values; }
  bool can_sharpen() const { return !problem_.has_exact_gradients() && !central_; }
  /// Changes to central differences. False if there is nothing to change.
  bool sharpen();
  /// The relative length below which a failed step casts doubt on the derivatives.
  double shortest_step() const;

 private:
  const Problem& problem_;
  double tolerance_;
  double unit_;  ///< An objective that tends to zero is measured against a small share of this.
  bool central_ = false;
};

}  // namespace ravine
