// What the open methods for equations share, which have no change of sign to rely on.
#pragma once

#include <optional>
#include <ravine/stage.hpp>
#include <string>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Whether every equation holds at `point`, to the run's tolerance.
bool is_root(const Problem& problem, const Point& point);

/// Whether `step`, which led to `point` or would leave it, ends the search: the point is a root,
/// and the step is within the stage's option `tolerance`. A short step alone proves nothing.
bool has_arrived(const Stage& stage, const Point& point, View step);

/// A point with clearly smaller residuals than `point`, sought ever farther away along each axis.
/// It is the way off a place where the slope is zero or misleads.
std::optional<Point> look_around(const Problem& problem, const Point& point);

/// Tells a root from an asymptote, such as that of exp(-x), where the residuals also become small.
/// Near a root the steps shrink geometrically, even if the root is multiple.
class AsymptoteWatch {
 public:
  /// Call it after each step.
  bool sees_one(const Problem& problem, const Point& point, double step_length);
  static Ending ending() { return stalled("the residuals fade away, but no root comes nearer"); }

 private:
  double step_to_beat_ = infinity;
  int steps_since_ = 0;
};

/// The mean of each of several noisy residuals, by Welford's recurrence.
class ResidualAverage {
 public:
  explicit ResidualAverage(std::size_t size) : mean_(size), squares_(size) {}

  void add(View residuals);
  const Vector& mean() const { return mean_; }
  /// Whether each mean is within four standard errors of zero.
  bool is_zero_within_noise() const;

 private:
  Vector mean_;
  Vector squares_;
  double count_ = 0;
};

/// How a method ends that can go no further: `converged` at a root, else `stalled` for `reason`.
Ending end_at(const Problem& problem, const Point& point, const std::string& reason);

}  // namespace ravine
