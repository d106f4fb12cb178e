// The loop that trust-region methods share. A method supplies the model.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/local/trust_step.hpp"

namespace ravine {

class TrustModel : public QuadraticModel {
 public:
  /// What it needs to know of a point.
  virtual Want derivatives() const = 0;
  /// Becomes the model around `here`, for steps relative to `sizes`.
  virtual void rebuild(const Point& here, View sizes) = 0;
  /// Having seen the value at the end of a step, it may spend a few more on a better `trial`.
  virtual void refine(const Point& here, const TrustStep& step, Point& trial) = 0;
};

/// Takes the model's best step within a radius, which grows while the model predicts well and
/// shrinks when it does not. Lengths are relative to the variables' sizes. Reads the stage's
/// options `tolerance`, `radius` and `iterations`.
Ending trust_region_descent(Stage& stage, TrustModel& model);

}  // namespace ravine
