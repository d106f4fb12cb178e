// Bisection with a random cut: each point is drawn uniformly from the interval over which the
// residual changes sign. For a root that may be anywhere, a cut leaves 2/3 of the interval on
// average, where bisection leaves 1/2.
#include <ravine/plugin.hpp>

#include "numerics/one_variable/sign_change.hpp"

namespace ravine::one_variable {
namespace {

void narrow(SignChange& bracket) {
  Random& random = bracket.stage().random();
  while (!bracket.closed()) bracket.cut(bracket.interval().at(random.uniform()));
}

Ending random_bracket(Stage& stage) { return find_root(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("random-bracket", ravine::one_variable::random_bracket)
