#include "numerics/one_variable/bracketing.hpp"

#include <cmath>

namespace ravine::one_variable {
namespace {

constexpr int most_doublings = 200;
constexpr int most_quarterings = 40;

Bracketing walk_downhill(Curve& curve, double step) {
  for (int doubling = 0; doubling < most_doublings; ++doubling) {
    const Sample here = curve.best();
    step *= 2;
    if (!std::isfinite(here.x + step)) break;
    if (curve.at(here.x + step).value >= here.value) return Bracketing::enclosed;
  }
  return Bracketing::still_falling;
}

/// A descent direction falls at first, so a step that rises was too long, perhaps by far.
Bracketing step_back(Curve& curve, const Sample& origin, double step) {
  int level = 0;
  for (int quartering = 0; quartering < most_quarterings && level < 2; ++quartering) {
    step /= 4;
    const double rise = curve.at(origin.x + step).value - origin.value;
    if (rise < 0) return Bracketing::enclosed;
    level = rise <= curve.rounding(origin.value) ? level + 1 : 0;
  }
  return Bracketing::no_descent;
}

}  // namespace

Bracketing bracket_minimum(Curve& curve, double step) {
  const Sample origin = curve.best();
  const Interval range = curve.range();
  const bool descent = curve.stage().problem().is(RAVINE_LINE) && origin.x == range.lower;
  step = std::max(step, grain(origin.x));

  for (int widening = 0; widening < most_quarterings; ++widening, step *= 4) {
    const Sample ahead = curve.at(origin.x + step);
    if (ahead.value < origin.value) return walk_downhill(curve, step);
    if (descent) return step_back(curve, origin, ahead.x - origin.x);
    const Sample behind = curve.at(origin.x - step);
    if (behind.value < origin.value) return walk_downhill(curve, -step);

    // Level on both sides: the step may be too short to change the value.
    const bool level = ahead.value == origin.value && behind.value == origin.value;
    if (!level || (behind.x == range.lower && ahead.x == range.upper)) break;
  }
  return Bracketing::enclosed;
}

}  // namespace ravine::one_variable
