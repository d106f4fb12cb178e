// The barrier, or interior penalty: minimise
//
//   P(x) = f - μ F Σ log(-gⱼ / Gⱼ)   or   f - μ F Σ Gⱼ / gⱼ
//
// for a shrinking weight μ. P has no value outside the inequalities, so every minimum is a
// feasible design. F and Gⱼ are the magnitudes of the objective and the constraints. The logarithm
// is levelled off far from its constraint, so that P has a minimum whenever the problem has one.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/interior.hpp"

namespace ravine {
namespace {

Ending barrier(Stage& stage) {
  BarrierRule rule(stage);
  return minimize_in_sequence(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("barrier", ravine::barrier)
