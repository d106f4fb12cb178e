// Cyclic coordinate descent (Gauss–Seidel): minimise along each axis in turn.
#include <ravine/plugin.hpp>

#include "numerics/local/direction_set.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

Ending coordinate_descent(Stage& stage) {
  IterationLimit iterations(stage);
  Point point = stage.start();
  Vector steps = first_steps(stage, point.x);
  Vector axis(steps.size());
  while (iterations.allows_another()) {
    const Point before = point;
    for (std::size_t i = 0; i < axis.size(); ++i) {
      axis[i] = 1;
      search_both_ways(stage, point, axis, steps[i]);
      axis[i] = 0;
    }
    stage.report(point, {{"step", norm(point.x - before.x)}});
    if (is_idle_cycle(stage, before, point)) return converged("no axis leads any lower");
  }
  return iterations.ending();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("coordinate-descent", ravine::coordinate_descent)
