// Newton's method in a trust region.
//
// Each step s minimises the Taylor model gᵀs + ½ sᵀHs within a radius, which grows while the model
// predicts well and shrinks when it does not. H may be indefinite: the step then follows negative
// curvature, so the method leaves saddles. Lengths are relative to the variables' sizes.
//
// Departure: a value costs less than a new model, so a step that gains more than was predicted is
// tried again at greater length. That speeds up far starts and singular minima.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "newton_model.hpp"
#include "numerics/limits.hpp"
#include "numerics/resolution.hpp"

namespace ravine {
namespace {

Vector scaling_at(const Problem& problem, View x) {
  Vector scaling(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    scaling[i] = 1 / std::max(std::abs(x[i]), problem.scale()[i]);
  }
  return scaling;
}

/// Doubles the step from `here` to `reached` for as long as the objective falls steeply.
Point extend(const Problem& problem, const Point& here, Point reached) {
  const Vector step = reached.x - here.x;
  Point farther = problem.evaluate(problem.clamp(reached.x + step));
  return better(farther, reached) ? farther : reached;
}

Ending trust_region(Stage& stage) {
  require_dense_matrices(stage, 8);
  const Problem& problem = stage.problem();
  Point here = stage.start(Want::gradient | Want::hessian);
  Resolution resolution(stage, here);
  const double first_radius = stage.option("radius").number();
  double radius = first_radius;
  bool rejected = false;  // Some step from this point has failed.

  for (;;) {
    const Vector scaling = scaling_at(problem, here.x);
    NewtonModel model(here, scaling);
    const TrustStep step = trust_step(model, problem, here.x, scaling, radius);
    const bool negligible =
        resolution.is_negligible(step.gain, here) || resolution.is_same(here.x, step.x);

    if (negligible && step.limited && !rejected && radius < 1 / epsilon) {
      radius *= 10;  // A plateau: nothing yet speaks against a longer step.
      continue;
    }
    if (negligible && !rejected) {
      problem.evaluate(step.x);  // The last step still doubles the correct digits of x.
      return converged("the predicted gain is below the tolerance");
    }
    if (rejected && (negligible || step.length < resolution.shortest_step())) {
      if (resolution.sharpen()) {
        Point sharper = problem.evaluate(here.x, Want::gradient | Want::precise);
        if (!sharper.failed) here.gradient = sharper.gradient;
        radius = first_radius;
        rejected = false;
        continue;
      }
      const TrustStep full = trust_step(model, problem, here.x, scaling, first_radius);
      if (resolution.may_be_noise(full.gain, here) || resolution.is_within(1e-7, here.x, full.x)) {
        return converged("what is left to gain is lost in the errors of the values");
      }
      return stalled("no step, however short, gains what the derivatives predict");
    }

    Point trial = problem.evaluate(step.x);
    double gain = here.objective - trial.objective;
    if (gain > 1.1 * step.gain) trial = extend(problem, here, std::move(trial));
    if (gain > 0) problem.update(trial, Want::gradient | Want::hessian | resolution.differences());
    if (trial.failed) gain = not_a_number;

    radius = next_radius(radius, step, dot(model.gradient(), step.s), gain);
    rejected = !(gain > 0);
    if (!rejected) here = std::move(trial);
    stage.report(here, {{"step", step.length}, {"ratio", gain / step.gain}, {"radius", radius}});
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("trust-region", ravine::trust_region)
