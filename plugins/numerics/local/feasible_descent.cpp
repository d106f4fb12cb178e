#include "numerics/local/feasible_descent.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>

#include "numerics/scaling/steps.hpp"

namespace ravine {

Ending descend_feasibly(Stage& stage, const FeasibleStep& step) {
  const Problem& problem = stage.problem();
  const double tolerance = stage.option("tolerance").number();
  IterationLimit iterations(stage);

  constexpr int restoration_steps = 200;
  Point point = restore(problem, stage.start(first_derivatives), restoration_steps);
  if (!point.feasible) {  // It may be on a ridge of the violation, where no step is downhill.
    const Point moved = problem.evaluate(jostled(problem, point.x, stage.random()));
    point = std::min(point, restore(problem, moved, restoration_steps), better);
  }
  if (!point.feasible) {
    return {Status::infeasible, "the violation stopped falling at " + show(point.violation, 3)};
  }
  const double least_size = std::min(Magnitudes::at(problem, point).objective, 1.0);
  Want want = first_derivatives;

  while (iterations.allows_another()) {
    problem.update(point, want);
    if (point.failed) return stalled("the gradient has no value here");
    Footing here{point, Magnitudes::at(problem, point), {}};
    // The gradient vanishes at a minimum that no constraint holds, so it needs another measure.
    here.sizes.objective = std::max(norm(times(point.gradient, here.sizes.variables)), least_size);
    here.optimality = stationarity(problem, point, here.sizes);
    publish_multipliers(stage, here.optimality.multipliers);
    if (here.optimality.residual <= tolerance) return converged("no feasible direction descends");

    if (std::optional<Point> lower = step(here)) {
      point = std::move(*lower);
    } else if (!problem.has_exact_gradients() && !has(want, Want::precise)) {
      want = want | Want::precise;
    } else if (here.optimality.residual <= std::min(1e3 * std::sqrt(problem.precision()), 1e-3)) {
      // Values that are good to p locate a smooth minimum to √p.
      return converged("what is left to gain is below the objective's rounding");
    } else {
      return stalled("no feasible step lowers the objective");
    }
  }
  return iterations.ending();
}

double room_along(const QuadraticProgram& planes, View d, double touching) {
  double room = infinity;
  const auto meet = [&](double distance, double speed) {
    if (distance > touching && speed > 0) room = std::min(room, distance / speed);
  };
  for (std::size_t j = 0; j < planes.offsets.size(); ++j) {
    if (!planes.equality[j]) meet(-planes.offsets[j], dot(planes.normals.row(j), d));
  }
  for (std::size_t i = 0; i < d.size(); ++i) {
    meet(planes.upper[i], d[i]);
    meet(-planes.lower[i], -d[i]);
  }
  return room;
}

}  // namespace ravine
