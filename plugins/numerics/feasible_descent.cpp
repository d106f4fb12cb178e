#include "numerics/feasible_descent.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>

namespace ravine {

Ending descend_feasibly(Stage& stage, const FeasibleStep& step) {
  const Problem& problem = stage.problem();
  const double tolerance = stage.option("tolerance").number();
  const std::size_t iterations = stage.option("iterations").count_or(SIZE_MAX);

  constexpr int restoration_steps = 200;
  Point point = restore(problem, stage.start(first_derivatives), restoration_steps);
  if (!point.feasible) {
    return {Status::infeasible, "the violation stopped falling at " + show(point.violation, 3)};
  }
  const Magnitudes first_sizes = Magnitudes::at(problem, point);
  Want want = first_derivatives;

  for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
    problem.update(point, want);
    if (point.failed) return stalled("the gradient has no value here");
    Footing here{point, Magnitudes::at(problem, point), {}};
    here.sizes.variables = first_sizes.variables;
    here.sizes.objective = std::max(norm(times(point.gradient, first_sizes.variables)),
                                    std::min(first_sizes.objective, 1.0));
    here.optimality = stationarity(problem, point, here.sizes);
    publish_multipliers(stage, here.optimality.multipliers);
    if (here.optimality.residual <= tolerance) return converged("no feasible direction descends");

    if (std::optional<Point> lower = step(here)) {
      point = std::move(*lower);
    } else if (!problem.has_exact_gradients() && !has(want, Want::precise)) {
      want = want | Want::precise;
    } else {
      return stalled("no feasible step lowers the objective");
    }
  }
  return {Status::budget, "the iteration limit was reached"};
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
