// Brent's root finder: interpolation, with bisection to fall back on.
//
// The residual changes sign between b and c, and is smaller at b; a is the b before. The step from
// b comes from inverse quadratic interpolation through the three, or from the secant if a is c. It
// is taken if it goes less than three quarters of the way to c, and is less than half the step
// before last. Otherwise the interval is halved.
#include <cmath>
#include <ravine/plugin.hpp>
#include <utility>

#include "numerics/one_variable/sign_change.hpp"

namespace ravine::one_variable {
namespace {

/// From b to where x, as a polynomial in the residual, has residual 0. In Newton's form.
double interpolated_step(const Sample& a, const Sample& b, const Sample& c) {
  const double slope_to_a = (a.x - b.x) / (a.residual - b.residual);
  if (a.x == c.x) return -b.residual * slope_to_a;
  const double slope_to_c = (c.x - b.x) / (c.residual - b.residual);
  const double bend = (slope_to_c - slope_to_a) / (c.residual - a.residual);
  return -b.residual * (slope_to_a - a.residual * bend);
}

void narrow(SignChange& bracket) {
  Sample a = bracket.farther();
  double step = bracket.interval().length();
  double step_before = step;

  while (!bracket.closed()) {
    const Sample b = bracket.nearer();
    const Sample c = bracket.farther();
    const double proposal = interpolated_step(a, b, c);
    const double share = proposal / (c.x - b.x);
    const bool trusted = std::abs(b.residual) < std::abs(a.residual) && share >= 0 &&
                         share < 0.75 && std::abs(proposal) < std::abs(step_before) / 2;

    const Sample sample = bracket.cut(b.x + (trusted ? proposal : (c.x - b.x) / 2));
    step_before = std::exchange(step, sample.x - b.x);
    if (!trusted || opposite_signs(sample, b)) step_before = step;
    a = bracket.nearer().x == sample.x ? b : sample;
  }
}

Ending brent_root(Stage& stage) { return find_root(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("brent-root", ravine::one_variable::brent_root)
