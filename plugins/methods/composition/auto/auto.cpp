// The default pipeline: sorts the problem into a class by its traits, and runs what that class's
// policy declares. It evaluates nothing itself.

#include <ravine/plugin.hpp>

#include "costly.hpp"
#include "policies.hpp"

namespace ravine {
namespace {

Value choose_pipeline(const Traits& traits, const Problem& problem) {
  if (traits.noisy) return noisy_policy(traits);
  if (traits.discrete > 0) return discrete_policy(traits);
  if (traits.fit) return fit_policy(traits, problem);
  if (traits.exact_gradients || traits.residuals > 0) return smooth_policy(traits);
  if (!traits.box && !traits.constrained()) return unboxed_policy(traits);
  return black_box_policy(traits);
}

Ending automatic(Stage& stage) {
  const Traits traits(stage);
  const Value usual = choose_pipeline(traits, stage.problem());
  const std::string pipeline = to_yaml(traits.costly ? costly_policy(traits, usual) : usual);
  stage.publish("pipeline", pipeline);
  const Outcome outcome = stage.run(stage.parse(pipeline), stage.problem(), stage.candidates());
  stage.keep(outcome.candidates);
  return {outcome.status, outcome.message};
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("auto", ravine::automatic)
