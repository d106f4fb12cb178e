// What the methods share that search along a set of directions in turn, with no gradient.
#pragma once

#include "numerics/local/line_search.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {

/// Moves `point` to the lowest that the line search finds on either side, and returns how far.
/// `step` is the first trial, and becomes the first trial for the next search in this direction.
inline double search_both_ways(const Stage& stage, Point& point, View direction, double& step) {
  const Problem& problem = stage.problem();
  // A trial much shorter than this would see only rounding, and take it for a minimum.
  const double shortest =
      std::cbrt(problem.precision()) / relative_length(problem, point.x, direction);
  step = std::max(step, shortest);
  LineStep found = search_line(stage, point, direction, {.first_step = step, .both_ways = true});
  point = std::move(found.point);
  step = std::max(std::abs(found.length), step / 10);
  return found.length;
}

/// Whether a cycle moved by less than the stage's option `tolerance`, or gained only rounding.
inline bool is_idle_cycle(const Stage& stage, const Point& before, const Point& after) {
  const Problem& problem = stage.problem();
  return relative_distance(problem, before.x, after.x) <= stage.option("tolerance").number() ||
         before.objective - after.objective <= resolution(problem, after.objective);
}

}  // namespace ravine
