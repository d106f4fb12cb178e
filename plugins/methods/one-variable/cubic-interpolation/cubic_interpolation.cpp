// Davidon's cubic interpolation.
//
// The function falls at a and rises at b. The cubic with its values f and slopes g at both has one
// minimum between them:
//
//   z = 3 (f(a) - f(b)) / (b - a) + g(a) + g(b),   w = √(z² - g(a) g(b)),
//   x = b - (b - a) (g(b) + w - z) / (g(b) - g(a) + 2w).
//
// That point replaces the end whose slope has the same sign.
//
// Departure: while the ends lack such slopes, or when the steps gain too little, it bisects.
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/safeguard.hpp"

namespace ravine::one_variable {
namespace {

/// NaN unless the slopes enclose a minimum.
double minimum_of_cubic(const Sample& a, const Sample& b) {
  if (!(a.slope < 0 && b.slope > 0)) return not_a_number;
  const double z = 3 * (a.value - b.value) / (b.x - a.x) + a.slope + b.slope;
  const double w = std::hypot(z, std::sqrt(-a.slope) * std::sqrt(b.slope));
  return b.x - (b.x - a.x) * (b.slope + w - z) / (b.slope - a.slope + 2 * w);
}

void narrow(Search& search) {
  const Interval& interval = search.interval;
  // Bracketing, or a start, leaves a point that is nearer the minimum than the ends.
  if (interval.surrounds(search.best().x)) {
    search.keep_downhill_of(search.at(search.best().x, Want::gradient));
  }
  Safeguard safeguard;
  while (!search.resolved()) {
    const std::vector<Sample> ends = search.at({interval.lower, interval.upper}, Want::gradient);
    const double lower_end = ends[0].value <= ends[1].value ? ends[0].x : ends[1].x;
    const double x = safeguard.next(search, lower_end, minimum_of_cubic(ends[0], ends[1]));
    const Sample trial = search.at(x, Want::gradient);
    search.keep_downhill_of(trial);
    search.report({{"slope", trial.slope}});
  }
}

Ending cubic_interpolation(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("cubic-interpolation", ravine::one_variable::cubic_interpolation)
