// The fold of the worst: minimise max ± wₖ fₖ / sₖ, with weights w and scales s. It evens out the
// criteria, and reaches the concave parts of the Pareto front too.
//
// The maximum has a kink at its minimum, where most methods stop short. So `pipeline` only finds
// the neighbourhood, and `finish` solves the smooth form: minimise t, with each term at most t.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/epigraph.hpp"

namespace ravine {
namespace {

Ending minimax(Stage& stage) {
  const Pipeline search = stage.option("pipeline").pipeline();
  std::vector<Score> scores;
  if (auto failure = normalize(stage, search, scores)) return *failure;

  const Model largest = folded(stage.problem(), largest_of(scores));
  if (stage.problem().has_discrete()) return solve_restated(stage, largest);

  const Problem restated = restate_now(stage, largest);
  const Outcome rough = stage.run(search, restated, bare_starts(stage));
  if (rough.candidates.empty() || rough.status == Status::unbounded) return rough;
  const Point near = restated.evaluate(rough.candidates[0].x);
  if (near.failed) return rough;
  const Epigraph smooth{.scores = scores, .verify = true};
  return smooth.minimize(stage, stage.option("finish").pipeline(), restated, near);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("minimax", ravine::minimax)
