// One pass over a kept run's evaluations, however many, for the few that a page can show.
#pragma once

#include <ravine/kept_run.hpp>
#include <ravine/shape.hpp>
#include <ravine/value.hpp>
#include <vector>

namespace ravine::host {

/// A variable that the page plots, and the stretch of it that the plots cover.
struct Axis {
  std::size_t variable = 0;
  double from = 0;
  double to = 1;
};

struct LandscapeSample {
  /// `points` is a sample of the evaluations, and `records` those that were the best so far. Each
  /// is [cost, stage, objective, violation, the plotted variables...], with a place in `stages`.
  /// `turns` has [cost, stage] where a stage took over, and `feasible_from` is the cost at the
  /// first feasible record, or null.
  Value page;
  Vector best_x;  ///< Empty if no evaluation had a value.
  std::vector<Axis> axes;
};

struct SurveyPlan {
  std::vector<Variable> variables;
  std::vector<std::size_t> plotted;
  bool maximize = false;
  // For each constraint.
  Vector tolerances;
  std::vector<bool> is_equality;
};

LandscapeSample sample_landscape(const KeptRun& run, const SurveyPlan& plan);

}  // namespace ravine::host
