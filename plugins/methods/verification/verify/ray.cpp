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
/// So many such falls in a row, ending on level ground, show that there is no lowest point.
constexpr int receding_falls = 3;
/// Each step is this many times the last. Beyond `open_country` magnitudes the factor itself is
/// squared at each step, up to the range of a double's digits, until the end of the ray.
constexpr double first_growth = 4;
constexpr double open_country = 1e3;
constexpr double most_growth = 1e16;
constexpr double end_of_ray = 1e100;
/// Within this distance the lowest point may become the answer, and its bracket must lose all but
/// the first share of its depth. Beyond, it is only a witness, and the second share is enough.
constexpr double answer_reach = 1e-2;
constexpr double answer_depth = 1e-4;
constexpr double witness_depth = 1e-2;
constexpr double golden_share = 0.381966;
/// A bracket that still has depth at this width holds a pole or a step.
constexpr double narrowest_bracket = 1e-60;
/// One that cannot be cut while wider than this ends at whole numbers, not at the last digit.
constexpr double last_digit_bracket = 1e-12;
/// An objective that has grown by this factor is about to overflow, or a term of it is.
constexpr double overflowing_growth = 1e250;
constexpr double near_overflow = 1e300;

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
  double last_rate = trial.gain / std::log(first_growth);
  int dying_falls = 0;
  for (double growth = first_growth;; t *= growth) {
    if (t * length > open_country) growth = std::min(growth * growth, most_growth);
    Vector x = here_.displaced(direction_, t * growth);
    if (x == lowest.x) return Course::ends;
    Station ahead = visit(std::move(x));
    const double fall = lowest.objective - ahead.objective;
    const double noise = here_.noise() + 4 * epsilon * std::abs(lowest.objective);
    if (fall < -noise) return close_in(std::move(behind), std::move(lowest), std::move(ahead));
    if (fall <= noise) {
      const bool far = here_.distance(ahead.x) > 1 && is_unlimited();
      return dying_falls >= receding_falls && far ? Course::recedes : Course::ends;
    }

    const double rate = fall / std::log(growth);
    dying_falls = rate < dying * last_rate ? dying_falls + 1 : 0;
    last_rate = rate;
    behind = std::exchange(lowest, std::move(ahead));
    if (here_.distance(lowest.x) > end_of_ray && is_unlimited()) {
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
  const double share = here_.distance(lowest.x) < answer_reach ? answer_depth : witness_depth;
  const double size = std::max(std::abs(here_.point().objective), max_norm(here_.gradient()));
  const double bottom =
      size > 0 ? std::min(overflowing_growth * size, near_overflow) : near_overflow;
  double first_depth = 0;
  while (gap(behind, ahead) > narrowest_bracket) {
    if (lowest.objective < -bottom) {
      return is_unlimited() || here_.distance(lowest.x) < answer_reach ? Course::pole
                                                                       : Course::turns;
    }
    const double depth = std::max(depth_below(behind), depth_below(ahead));
    if (first_depth == 0) first_depth = depth;
    if (depth <= share * first_depth || here_.is_negligible(depth)) return Course::turns;

    if (gap(lowest, behind) > gap(lowest, ahead)) std::swap(behind, ahead);
    Vector x = here_.displaced(lowest.x, here_.step_between(lowest.x, ahead.x), golden_share);
    if (x == lowest.x || x == ahead.x) {
      if (here_.problem().has_discrete() && gap(behind, ahead) > last_digit_bracket)
        return Course::turns;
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
  constexpr double factor = 20;
  const Vector direction = unit(direction_);
  for (const double side : {1.0, -1.0}) {
    double distance = factor / 2 * width;
    double inner = visit(here_.displaced(lowest.x, direction, side * distance)).objective;
    double last_rise = infinity;
    int step = 0;
    for (; step < steps && inner > lowest.objective; ++step) {
      distance *= factor;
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
