// The search on the models, which costs no call.
#pragma once

#include "numerics/surrogates/problem_models.hpp"

namespace ravine::surrogate {

/// A site, as the models see it.
struct Estimate {
  Vector site;
  double level = infinity;      ///< The mean, less `optimism` deviations.
  double violation = infinity;  ///< Summed over the rows.
};

/// Sites that meet the rows by level, then the others by violation.
bool is_better(const Estimate& a, const Estimate& b);

/// The least level in a box, where each row holds with its margin to spare.
struct Subproblem {
  Estimate estimate(Vector site) const;
  /// A local minimum, with all variables taken as real, by sequential quadratic programming. If the
  /// rows cannot be met, it is a minimum of their violation.
  Estimate solve(Vector start) const;
  /// Sets each inequality's margin to `caution` of its model's deviations at `site`.
  void set_margins(View site, double caution);

  const ProblemModels& models;
  Vector lower;
  Vector upper;
  double optimism = 0;
  Vector margins = Vector(models.row_count());
};

}  // namespace ravine::surrogate
