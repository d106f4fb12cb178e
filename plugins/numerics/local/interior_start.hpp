// Where an interior-point method begins.
#pragma once

#include <ravine/stage.hpp>

namespace ravine {

struct InteriorStart {
  /// The first candidate, moved inside its bounds and evaluated. Reads the stage's option `start`.
  InteriorStart(Stage& stage, Want want);

  /// Whether it is taken to lie near a minimum, so that the barrier should begin low.
  bool warm;
  /// How far it keeps from each bound, as a share of the variable's magnitude or range.
  double margin;
  Point point;
};

/// How much the objective changes with its most telling variable, at a point with a gradient.
/// Positive, also where the slopes vanish.
double objective_size(const Problem& problem, const Point& point);

}  // namespace ravine
