// The additive fold: minimise Σ ± wₖ fₖ / sₖ, with weights w and scales s. A criterion to raise
// enters with the minus. Every minimum is on the Pareto front, but no weights reach a point where
// the front is concave.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/criteria.hpp"

namespace ravine {
namespace {

Ending weighted_sum(Stage& stage) {
  std::vector<Score> scores;
  if (auto failure = normalize(stage, stage.option("pipeline").pipeline(), scores)) return *failure;
  return solve_restated(stage, folded(stage.problem(), sum_of(scores)));
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("weighted-sum", ravine::weighted_sum)
