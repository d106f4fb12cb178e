// Dichotomous search.
//
// Two points ε apart, about the middle of the interval, show in which half the minimum lies. So N
// points leave 2^(-N/2) of the interval, and less than ε more.
#include <ravine/plugin.hpp>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {
namespace {

void narrow(Search& search) {
  do {
    const double middle = search.interval.middle();
    const double separation = search.separation();
    search.keep_around_lowest(search.at({middle - separation / 2, middle + separation / 2}));
    search.report({{"separation", separation}});
  } while (!search.resolved());
}

Ending dichotomy(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("dichotomy", ravine::one_variable::dichotomy)
