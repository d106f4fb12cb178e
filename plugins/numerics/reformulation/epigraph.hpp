// The largest of several smooth functions has a kink at its minimum. With one more variable t the
// same problem is smooth: minimise t, subject to sₖ(x) <= t for each score sₖ.
#pragma once

#include "numerics/reformulation/criteria.hpp"

namespace ravine {

struct Epigraph {
  std::vector<Score> scores;  ///< Of the problem's first outputs.
  /// The objective is t + sum_weight · Σ sₖ. A trace of the sum lowers the scores that are not the
  /// largest, where they are free to fall.
  double sum_weight = 0;
  bool verify = false;              ///< Whether to end with the check that a whole run ends with.
  Vector held{};                    ///< See `hold`.
  std::function<void(Job&)> run{};  ///< If set, it runs the job in place of the stage.

  /// Runs `pipeline` on the smooth problem, with `problem`'s constraints. The start, which has a
  /// value, and the outcome's candidates are points of `problem`.
  Outcome minimize(const Stage& stage, Pipeline pipeline, const Problem& problem,
                   const Point& start) const;
};

}  // namespace ravine
