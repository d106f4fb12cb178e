// Brent's minimiser: parabolic interpolation, with golden section to fall back on.
//
// x is the lowest point, w the second lowest, and v the w before it. The step to the vertex of
// their parabola is taken if it stays in the interval and is less than half the step before last.
// Otherwise a golden section step goes into the larger part of the interval.
//
// Departures: it begins with the three points that bracketing left, and it tries an end of the
// range once it is seen to run towards one.
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/golden_section.hpp"

namespace ravine::one_variable {
namespace {

struct Memory {
  Sample x, w, v;

  void add(const Sample& u) {
    if (u.value < x.value) {
      v = std::exchange(w, std::exchange(x, u));
    } else if (u.value <= w.value || w.x == x.x) {
      v = std::exchange(w, u);
    } else if (u.value <= v.value || v.x == x.x || v.x == w.x) {
      v = u;
    }
  }
};

Memory first_points(Search& search) {
  if (search.best().failed()) search.at(search.interval.at(golden_share));
  if (search.best().failed()) search.start();
  search.keep_lowest_dip();
  const auto [left, low, right] = search.lowest_dip();
  return left.value < right.value ? Memory{low, left, right} : Memory{low, right, left};
}

void narrow(Search& search) {
  const Interval& interval = search.interval;
  Memory points = first_points(search);
  double step = interval.length();
  double step_before = interval.length();

  while (!search.resolved()) {
    const double x = points.x.x;
    const double least = search.least_step();
    const double larger_part = interval.farther_end(x) - x;
    const double vertex = Parabola(points.x, points.w, points.v).vertex;
    const bool parabolic = std::abs(step_before) > least && interval.contains(vertex) &&
                           std::abs(vertex - x) < std::abs(step_before) / 2;

    step_before = parabolic ? step : larger_part;
    step = parabolic ? vertex - x : golden_share * larger_part;
    const bool crowded =
        std::min({std::abs(step), x + step - interval.lower, interval.upper - x - step}) < least;
    if (crowded) step = std::copysign(least, larger_part);

    points.add(search.at(parabolic ? x + step : search.trial_at_end().value_or(x + step)));
    search.keep_lowest_dip();
    search.report({{"parabolic", parabolic}});
  }
}

Ending brent(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("brent", ravine::one_variable::brent)
