// Newton's method on f′ = 0: x ← x - f′(x) / f″(x).
//
// Where the model has no second derivative, the secant through the last two slopes stands for it.
//
// The slopes' signs keep an interval round the minimum. It bisects that where f″ is not positive,
// where the step would leave it, or where the steps gain too little. So it neither diverges nor
// settles on a maximum.
#include <ravine/plugin.hpp>
#include <utility>

#include "numerics/one_variable/safeguard.hpp"

namespace ravine::one_variable {
namespace {

void narrow(Search& search) {
  const bool exact = search.stage().problem().has_exact_hessians();
  const Want want = exact ? Want::gradient | Want::hessian : Want::gradient;
  Safeguard safeguard;
  Sample previous;
  Sample current = search.at(search.best().failed() ? search.start().x : search.best().x, want);

  for (;;) {
    const double curvature =
        exact ? current.curvature : (current.slope - previous.slope) / (current.x - previous.x);
    search.keep_downhill_of(current);
    search.report({{"slope", current.slope}});
    if (search.resolved()) return;

    const double newton = curvature > 0 ? current.x - current.slope / curvature : not_a_number;
    const double x = safeguard.next(search, search.interval.clamp(current.x), newton);
    previous = std::exchange(current, search.at(x, want));
  }
}

Ending newton_raphson(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("newton-raphson", ravine::one_variable::newton_raphson)
