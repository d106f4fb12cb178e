// Gradient descent with no line search, by one of two rules:
//
//   fixed        x ← x − h ∇f, which converges if h < 2 / L, where L is the largest curvature
//   normalized   x ← x − h ∇f / |∇f|; h shrinks when that fails, and grows a little when it helps
//
// A step that leaves the bounds is projected on to them.
#include <ravine/plugin.hpp>

#include "numerics/local/descent.hpp"

namespace ravine {
namespace {

Ending gradient_descent(Stage& stage) {
  const Problem& problem = stage.problem();
  const bool is_fixed = stage.option("rule").text() == "fixed";
  if (is_fixed && !stage.option("step")) {
    stage.option("rule").reject("a fixed step has no default: add `step`, such as `step: 0.01`");
  }
  const double growth = stage.option("growth").number();
  const double shrinkage = stage.option("shrinkage").number();

  Descent descent(stage);
  const double first_step =
      stage.option("step").number_or(max_norm(first_steps(stage, descent.point().x)));
  double step = first_step;
  for (;;) {
    if (auto ending = descent.finished()) return *ending;
    const double value = descent.point().objective;
    const double slope = norm(descent.gradient());
    const double length = is_fixed ? step * slope : step;
    Vector x = problem.clamp(descent.point().x - length * (descent.gradient() / slope));
    if (descent.is_negligible(x) || length * slope <= resolution(problem, value)) {
      if (!descent.sharpen()) return descent.exhausted();
      step = first_step;
      continue;
    }

    Point trial = problem.evaluate(std::move(x));
    const bool helps = trial.objective < value && descent.move_to(std::move(trial));
    stage.report(descent.point(), {{"step", step}, {"gradient_norm", norm(descent.gradient())}});
    if (!is_fixed) {
      step *= helps ? growth : shrinkage;
    } else if (!helps && !descent.sharpen()) {
      const Ending ending = descent.exhausted();
      return ending.status == Status::converged
                 ? ending
                 : stalled("the fixed step does not lower the objective: give a smaller `step`");
    }
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("gradient-descent", ravine::gradient_descent)
