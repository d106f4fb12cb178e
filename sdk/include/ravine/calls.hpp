// For a stage that must make the most of few calls: the run's `batch`, and the calls so far.
#pragma once

#include <cstddef>
#include <vector>

#include "calls.h"
#include "stage.hpp"

namespace ravine {
namespace detail {

/// Null under a host of the first release.
inline const ravine_calls* calls_of(const Stage& stage) {
  return static_cast<const ravine_calls*>(
      stage.raw()->extension(stage.raw(), RAVINE_CALLS, RAVINE_CALLS_REVISION));
}

inline const ravine_batch* earlier_batch(const Stage& stage) {
  const auto* calls = stage.problem().extension<ravine_calls>(RAVINE_CALLS, RAVINE_CALLS_REVISION);
  if (calls == nullptr) calls = calls_of(stage);
  return calls != nullptr ? calls->earlier(calls) : nullptr;
}

}  // namespace detail

/// How many points the user would have a stage propose at once.
inline std::size_t batch_size(const Stage& stage) {
  const ravine_calls* calls = detail::calls_of(stage);
  return calls != nullptr ? calls->batch : 1;
}

/// Every call of a costly problem so far, those of a reused run too, without the outputs. A reused
/// call can become the run's best point only once a stage has evaluated it.
inline std::vector<Point> earlier_calls(const Stage& stage) {
  const Problem& problem = stage.problem();
  const ravine_batch* batch = detail::earlier_batch(stage);
  std::vector<Point> points(batch != nullptr ? batch->count : 0);
  for (std::size_t p = 0; p < points.size(); ++p) {
    const auto row = [p](const double* array, std::size_t width) {
      return Vector(array + p * width, array + (p + 1) * width);
    };
    Point& point = points[p];
    point.x = row(batch->x, problem.size());
    point.constraints = row(batch->constraints, problem.constraint_count());
    point.residuals = row(batch->residuals, problem.residual_count());
    point.failed = batch->status[p] != RAVINE_POINT_OK;
    if (point.failed) continue;
    point.objective = batch->objective[p];
    point.violation = violation(*problem.raw(), point.constraints.data());
    point.feasible = point.violation <= problem.tolerance();
  }
  return points;
}

}  // namespace ravine
