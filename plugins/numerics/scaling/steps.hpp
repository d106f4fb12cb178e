// Measuring steps and gains in a way that does not depend on the problem's units.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/linalg/algebra.hpp"
#include "numerics/scaling/variable_sizes.hpp"

namespace ravine {

/// The largest change that `step` makes in a variable, as a share of its magnitude at `x`.
double relative_length(const Problem& problem, View x, View step);

/// The same for the step from `x` to `y`.
double relative_distance(const Problem& problem, View x, View y);

/// The least change of the objective near `value` that is more than its rounding or noise.
inline double resolution(const Problem& problem, double value) {
  return 2 * problem.precision() * std::abs(value);
}

/// How far a direct search first looks from `x` along each axis: the stage's option `step`, else a
/// share of the variable's magnitude, or less if the stage before advises it.
Vector first_steps(const Stage& stage, View x);

/// Counts iterations against the stage's option `iterations`. Without it there is no limit.
class IterationLimit {
 public:
  explicit IterationLimit(const Stage& stage)
      : limit_(stage.option("iterations").count_or(SIZE_MAX)) {}

  /// Counts one more, unless all have been made.
  bool allows_another() { return made_++ < limit_; }
  Ending ending() const;

 private:
  std::size_t limit_;
  std::size_t made_ = 0;
};

}  // namespace ravine
