// Bolzano's search: the sign of the slope at the middle tells which half holds the minimum.
//
// If a slope costs as much as q values, bisection shortens the interval by 2^(1/q) for the price of
// a value, and golden section by τ. So slopes pay while q < log 2 / log τ = 1.4404.
#include <cmath>
#include <numbers>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/golden_section.hpp"

namespace ravine::one_variable {
namespace {

void bisect(Search& search) {
  do {
    const Sample middle = search.at(search.interval.middle(), Want::gradient);
    search.keep_downhill_of(middle);
    search.report({{"slope", middle.slope}});
  } while (!search.resolved());
}

Ending derivative_bisection(Stage& stage) {
  const bool slopes_pay = std::exp2(1 / stage.option("slope_cost").number()) > std::numbers::phi;
  stage.publish("spent_on", slopes_pay ? "slopes" : "values");
  return minimize(stage, slopes_pay ? bisect : narrow_by_golden_section);
}

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("derivative-bisection", ravine::one_variable::derivative_bisection)
