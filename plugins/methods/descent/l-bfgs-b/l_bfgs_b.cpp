// L-BFGS-B: the limited-memory BFGS method with bounds, of Byrd, Lu, Nocedal and Zhu.
//
// The last few steps and changes of the gradient define a model of the objective (memory.hpp). The
// model gives a direction that respects the bounds (direction.cpp), along which a line search finds
// the next point (search.cpp). Work and storage are proportional to the number of variables.
//
// Departure: the change of the gradient is taken as zero in a variable that did not move. It says
// nothing of the curvature among the free variables, and would distort the scaling θ.

#include <cmath>
#include <ravine/plugin.hpp>

#include "direction.hpp"
#include "memory.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/scaling/resolution.hpp"
#include "numerics/scaling/steps.hpp"
#include "numerics/scaling/variable_sizes.hpp"
#include "search.hpp"

namespace ravine::lbfgsb {
namespace {

/// One small gain proves little, since the model knows only a few directions.
constexpr int small_gains_to_stop = 3;

Ending l_bfgs_b(Stage& stage) {
  const Problem& problem = stage.problem();
  const std::size_t pairs = stage.option("memory").count();
  require_memory(stage, static_cast<double>(2 * pairs * problem.size()), "the stored steps",
                 "lower `memory`");
  Point here = stage.start(Want::gradient);
  Resolution resolution(stage, here);
  const Vector units = balanced_units(problem, here);
  Memory memory(units, pairs);
  Direction direction(problem, memory);
  Search search(problem, resolution, direction);
  const double first_step = stage.option("step").number();
  memory.restart(here, first_step);

  int small_gains = 0;
  bool at_noise_level = false;
  IterationLimit limit(stage);
  while (limit.allows_another()) {
    const bool has_direction = direction.find(here);
    if (has_direction && direction.slope() == 0) return converged("the projected gradient is zero");
    const double predicted_reduction = has_direction ? -direction.slope() / 2 : infinity;
    const double length = has_direction ? search.run(here) : 0;

    if (length > 0) {
      const double gain = here.objective - search.reached().objective;
      memory.advance(here, search.reached());
      std::swap(here, search.reached());
      stage.report(here, {{"step", length}, {"at_bounds", direction.held()}});
      at_noise_level = resolution.may_be_noise(std::max(gain, predicted_reduction), here);
      small_gains =
          resolution.is_negligible(std::max(gain, predicted_reduction), here) ? small_gains + 1 : 0;
      if (small_gains == small_gains_to_stop) return converged("the gains are below the tolerance");
      continue;
    }

    if (has_direction && memory.pairs() > 0) {
      if (resolution.is_negligible(predicted_reduction, here) && at_noise_level) {
        return converged("the predicted gain is below the tolerance");
      }
      Vector& aim = search.reached().x;
      direction.place(here, 1, aim);
      at_noise_level = resolution.may_be_noise(predicted_reduction, here) ||
                       resolution.is_within(1e-7, here.x, aim);
    }
    if (resolution.sharpen()) {
      Point sharper = problem.evaluate(here.x, Want::gradient | Want::precise);
      if (!sharper.failed) here = std::move(sharper);
    } else if (memory.pairs() == 0) {
      return at_noise_level || resolution.may_be_noise(1e-3 * predicted_reduction, here)
                 ? converged("what is left to gain is lost in the errors of the values")
                 : stalled("no step along the gradient gains anything");
    }
    memory.restart(here, first_step);
  }
  return limit.ending();
}

}  // namespace
}  // namespace ravine::lbfgsb

RAVINE_STAGE("l-bfgs-b", ravine::lbfgsb::l_bfgs_b)
