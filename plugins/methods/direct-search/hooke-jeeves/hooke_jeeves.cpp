// Hooke and Jeeves's pattern search. An exploring move tries a step either way along each axis and
// keeps what helps. After a success from the base b to x, a pattern move leaps on to x + (x − b)
// and explores there. When exploring about the base itself fails, the steps shrink.
//
// Each axis first tries the way that last helped. A trial beyond a bound is moved on to it.
#include <optional>
#include <ravine/plugin.hpp>

#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

Point explore(const Problem& problem, Point point, Vector& steps) {
  Point trial;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    for (const double step : {steps[i], -steps[i]}) {
      trial.x = point.x;
      trial.x[i] = snap(*problem.raw(), i, point.x[i] + step);
      if (trial.x[i] == point.x[i]) continue;
      problem.update(trial);
      if (!better(trial, point)) continue;
      std::swap(point, trial);
      steps[i] = step;
      break;
    }
  }
  return point;
}

/// Exploring can undo a pattern move but for rounding, and that must not count as a move.
bool lie_apart(View a, View b, View steps) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (std::abs(a[i] - b[i]) > std::abs(steps[i]) / 2) return true;
  }
  return false;
}

std::optional<Vector> given_steps(const Stage& stage) {
  const Node steps = stage.option("steps");
  if (!steps) return std::nullopt;
  if (stage.option("step")) steps.reject("give `step` or `steps`, not both");
  if (steps.size() != stage.problem().size()) {
    steps.reject("`steps` must list " + std::to_string(stage.problem().size()) +
                 " numbers, one for each variable that is not fixed");
  }
  return steps.numbers();
}

Ending hooke_jeeves(Stage& stage) {
  const Problem& problem = stage.problem();
  const double tolerance = std::max(stage.option("tolerance").number(), epsilon);
  const std::optional<Vector> given = given_steps(stage);
  IterationLimit iterations(stage);

  Point base = stage.start();
  Vector steps = given.value_or(first_steps(stage, base.x));
  Vector pattern;  // Empty while there is none to follow.
  while (iterations.allows_another()) {
    const bool leaps = !pattern.empty();
    Point found =
        explore(problem, leaps ? problem.evaluate(problem.clamp(base.x + pattern)) : base, steps);
    pattern.clear();
    if (better(found, base)) {
      if (lie_apart(found.x, base.x, steps)) pattern = found.x - base.x;
      base = std::move(found);
    } else if (!leaps) {
      if (relative_length(problem, base.x, steps) <= tolerance) {
        return converged("no step along an axis leads lower");
      }
      steps *= stage.option("shrinkage").number();
    }
    stage.report(base, {{"step", max_norm(steps)}, {"pattern", norm(pattern)}});
  }
  return iterations.ending();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("hooke-jeeves", ravine::hooke_jeeves)
