// Searching along a line with a stage's `line_search` child.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// The largest t for which x + t·direction is inside the bounds. It may be infinite.
double step_to_bounds(const Problem& problem, View x, View direction);

/// x + t·direction, inside the bounds. A variable that reaches a bound lands exactly on it.
Vector point_along(const Problem& problem, View x, View direction, double t);

struct LineOptions {
  double first_step = 1;      ///< The first t to try.
  double longest = infinity;  ///< A limit on |t|, beside that of the bounds.
  bool both_ways = false;     ///< Whether t may be negative.
  bool precise = false;       ///< Central differences, where slopes come from differences.
};

struct LineStep {
  double length = 0;  ///< The t that was chosen: 0 if nothing lower was found.
  /// The point there. It has its gradient only if the search paid for one.
  Point point;
  bool at_limit = false;  ///< The bounds, or `longest`, cut the step short.
};

/// Minimises the objective from `from` along `direction`, inside the bounds, with the pipeline of
/// the stage's option `line_search`. Constraints are not looked at.
///
/// The value at `from` is not paid for again, nor is its gradient if it has one. Where the problem
/// has no exact gradient, a slope is one difference along the line.
LineStep search_line(const Stage& stage, const Point& from, View direction,
                     const LineOptions& options = {});

}  // namespace ravine
