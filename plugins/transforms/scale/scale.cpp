// Divides each variable, the objective and each constraint by its magnitude at the start, so that
// the child sees numbers near 1. The divisors are powers of two, which round nothing.
//
// What the child takes for feasible may not be so in the problem's own units. Newton steps on the
// constraints then close the difference.
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "numerics/local/linearized.hpp"
#include "numerics/reformulation/change_of_variables.hpp"

namespace ravine {
namespace {

double nearest_power_of_two(double size) { return std::exp2(std::round(std::log2(size))); }

Ending scale(Stage& stage) {
  const Problem& problem = stage.problem();
  const Point start = stage.start();
  Magnitudes sizes = Magnitudes::at(problem, start);
  // Equations count as solved at a tolerance in their own units.
  sizes.objective = problem.is(RAVINE_EQUATIONS) ? 1 : nearest_power_of_two(sizes.objective);
  for (double& size : sizes.constraints) size = nearest_power_of_two(size);

  ChangeOfVariables change(problem);
  change.set_units(sizes.objective, sizes.constraints);
  for (std::size_t i = 0; i < problem.size(); ++i) {
    sizes.variables[i] = problem.is_discrete(i) ? 1 : nearest_power_of_two(sizes.variables[i]);
    if (!problem.is_discrete(i)) change.map(i, measured_from(0, sizes.variables[i]), 1);
  }
  stage.publish("variable_scales", sizes.variables);
  stage.publish("objective_scale", sizes.objective);
  if (!sizes.constraints.empty()) stage.publish("constraint_scales", sizes.constraints);

  std::vector<Candidate> starts = stage.candidates();
  starts[0] = candidate(start);
  const Outcome outcome = change.run(stage, starts);
  if (outcome.candidates.empty() || outcome.status == Status::unbounded) return outcome;

  const Point found = problem.evaluate(outcome.candidates[0].x);
  if (found.feasible || outcome.status == Status::infeasible) return outcome;
  constexpr int newton_steps = 20;
  const Point restored = restore(problem, found, newton_steps);
  if (restored.feasible) return outcome;
  return {Status::infeasible, "unscaled, the violation is " + show(restored.violation, 3)};
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("scale", ravine::scale)
