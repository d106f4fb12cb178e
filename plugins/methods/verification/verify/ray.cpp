// Both kinds of unboundedness show in how the objective falls for each factor of distance. Where it
// is bounded, those falls die out: far along the ray, or close to its lowest point. Where they do
// not, right to the end of the range or the resolution of a double, it is unbounded. The logarithm
// is the borderline case.
#include "ray.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::verdict {
namespace {

/// A fall that is less than this share of the one before is dying out.
constexpr double dying = 0.9;

}  // namespace

Ray::Station Ray::visit(Vector x) {
  const Trial trial = here_.attempt(x, hold_);
  best_gain_ = std::max(best_gain_, trial.gain);
  if (!trial.usable()) return {std::move(x)};
  return {std::move(x), trial.point.objective};
}

/// Whether some variable can go along the ray for ever.
bool Ray::is_unlimited() const {
  for (std::size_t i = 0; i < direction_.size(); ++i) {
    const double bound = (direction_[i] > 0 ? here_.problem().upper() : here_.problem().lower())[i];
    if (direction_[i] != 0 && std::isinf(bound)) return true;
  }
  return false;
}

Course Ray::follow(double t, const Trial& trial) {
  const double length = norm(direction_);
  Station behind{here_.point().x, here_.point().objective};
  Station lowest{here_.displaced(direction_, t), trial.point.objective};
  double last_rate = trial.gain / std::log(4.0);
  int dying_falls = 0;
  for (double growth = 4;; t *= growth) {
    if (t * length > 1e3) growth = std::min(growth * growth, 1e16);
    Vector x = here_.displaced(direction_, t * growth);
    if (x == lowest.x) return Course::ends;
    Station ahead = visit(std::move(x));
    const double fall = lowest.objective - ahead.objective;
    const double noise = here_.noise() + 4 * epsilon * std::abs(lowest.objective);
    if (fall < -noise) return close_in(std::move(behind), std::move(lowest), std::move(ahead));
    if (fall <= noise) {
      const bool far = here_.distance(ahead.x) > 1 && is_unlimited();
      return dying_falls >= 3 && far ? Course::recedes : Course::ends;
    }

    const double rate = fall / std::log(growth);
    dying_falls = rate < dying * last_rate ? dying_falls + 1 : 0;
    last_rate = rate;
    behind = std::exchange(lowest, std::move(ahead));
    if (here_.distance(lowest.x) > 1e100 && is_unlimited()) {
      return dying_falls == 0 ? Course::bottomless : Course::recedes;
    }
  }
}

Course Ray::examine_pit(double t) {
  Station behind = visit(here_.displaced(direction_, -t));
  Station ahead = visit(here_.displaced(direction_, t));
  const double here = here_.point().objective;
  if (std::min(behind.objective, ahead.objective) < here) return Course::turns;
  return close_in(std::move(behind), {here_.point().x, here}, std::move(ahead));
}

/// Golden section, until the bracket's depth has died out. It works on the points themselves,
/// since t has too few digits to reach a pole at zero.
Course Ray::close_in(Station behind, Station lowest, Station ahead) {
  const auto gap = [&](const Station& a, const Station& b) {
    return norm(here_.step_between(a.x, b.x));
  };
  const auto depth_below = [&](const Station& end) {
    return std::isfinite(end.objective) ? end.objective - lowest.objective : 0;
  };
  // Near the examined point the lowest point may become the answer. Far from it, it is only a
  // witness.
  const double share = here_.distance(lowest.x) < 1e-2 ? 1e-4 : 1e-2;
  double first_depth = 0;
  while (gap(behind, ahead) > 1e-60) {
    if (lowest.objective < -1e300) {
      return is_unlimited() || here_.distance(lowest.x) < 1e-2 ? Course::pole : Course::turns;
    }
    const double depth = std::max(depth_below(behind), depth_below(ahead));
    if (first_depth == 0) first_depth = depth;
    if (depth <= share * first_depth || here_.is_negligible(depth)) return Course::turns;

    if (gap(lowest, behind) > gap(lowest, ahead)) std::swap(behind, ahead);
    Vector x = here_.displaced(lowest.x, here_.step_between(lowest.x, ahead.x), 0.381966);
    if (x == lowest.x || x == ahead.x) {
      if (here_.problem().has_discrete() && gap(behind, ahead) > 1e-12) return Course::turns;
      break;
    }
    Station inner = visit(std::move(x));
    if (inner.objective < lowest.objective) {
      behind = std::exchange(lowest, std::move(inner));
    } else {
      ahead = std::move(inner);
    }
  }
  return is_pole(lowest, gap(behind, ahead)) ? Course::pole : Course::turns;
}

/// Whether, on either side, each step away by a factor rises no more than the step before it.
bool Ray::is_pole(const Station& lowest, double width) {
  constexpr int steps = 6;
  const Vector direction = unit(direction_);
  for (const double side : {1.0, -1.0}) {
    double distance = 10 * width;
    double inner = visit(here_.displaced(lowest.x, direction, side * distance)).objective;
    double last_rise = infinity;
    int step = 0;
    for (; step < steps && inner > lowest.objective; ++step) {
      distance *= 20;
      const double outer = visit(here_.displaced(lowest.x, direction, side * distance)).objective;
      const double rise = outer - inner;
      if (!(rise > 0 && std::isfinite(rise) && dying * rise <= last_rise)) break;
      inner = outer;
      last_rise = rise;
    }
    if (step == steps) return true;
  }
  return false;
}

}  // namespace ravine::verdict
