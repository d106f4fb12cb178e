// Compass search: try a step each way along each axis, and move to the best of those points. When
// none is better, halve the step.
#include <algorithm>
#include <ravine/plugin.hpp>

namespace {

using namespace ravine;

/// `step` is a share of each variable's typical size.
std::vector<Vector> neighbours(const Problem& problem, const Vector& centre, double step) {
  std::vector<Vector> points;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    for (const double direction : {1.0, -1.0}) {
      Vector x = centre;
      x[i] += direction * step * problem.scale()[i];
      points.push_back(problem.clamp(x));
    }
  }
  return points;
}

Ending compass_search(Stage& stage) {
  const Problem& problem = stage.problem();
  const double tolerance = stage.option("tolerance").number();
  Point centre = stage.start();
  for (double step = 0.25; step > tolerance;) {
    // One batch, which the host may spread over its workers. It also keeps the budget.
    const std::vector<Point> trials = problem.evaluate(neighbours(problem, centre.x, step));
    const Point& best = *std::min_element(trials.begin(), trials.end(), better);
    if (better(best, centre)) {
      centre = best;
    } else {
      step /= 2;
    }
    stage.report(centre, {{"step", step}});
  }
  return converged("the step is below the tolerance");
}

}  // namespace

RAVINE_STAGE("my-method", compass_search)
