// Which gains matter.
//
// A gain is held against the objective itself. Where the least value is zero no such test can be
// met, and there it is held against how much the objective varies over the variables' magnitudes.
// That variation is measured along the way down: across a narrow valley it is so large that it
// would excuse any gain along the floor.
#include <algorithm>
#include <cmath>

#include "examined_point.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::verdict {
namespace {

// Each share below is a multiple of the option `tolerance`.

/// Of the objective: a gain that is never worth taking, and one that is not if the step is short.
constexpr double negligible_share = 1e-4;
constexpr double slight_share = 0.1;
/// Of the variation: an objective that counts as zero, and the gain that is then tolerated.
constexpr double near_zero_share = 0.1;
constexpr double tolerated_floor = 1e-3;
/// Of the variation: the gain that is negligible at the end of a short Newton step, and the
/// objective that is. The second is near rounding, since a curved valley inflates the variation.
constexpr double short_step_floor = 1e-6;
constexpr double negligible_floor = 1e-8;

/// The variation is measured over this step, which is long enough to show a singular minimum's.
constexpr double variation_radius = 0.1;
/// It is measured again if the cosine between the old and the new way down is less than this.
constexpr double same_way = 0.9;
/// Beside a pole, the slopes overstate the rounding. It is taken to be no more than this multiple
/// of the objective's own.
constexpr double most_cancellation = 1e3;

}  // namespace

double ExaminedPoint::objective_terms() const {
  double terms = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    terms += std::abs(gradient_[i] * point_.x[i] / magnitudes_[i]);
  }
  return terms;
}

void ExaminedPoint::estimate_noise() {
  // Rounding a variable changes the objective too, which matters where that is near zero.
  const double objective = std::abs(point_.objective);
  const double terms = objective + objective_terms();
  const double roundings = 4 + std::sqrt(static_cast<double>(size() + problem_.residual_count()));
  noise_ = resolution(problem_, objective) +
           roundings * epsilon * std::min(terms, most_cancellation * objective);
}

bool ExaminedPoint::tolerates(double gain) {
  const double objective = std::abs(point_.objective);
  if (gain <= noise_ + tolerance_ * objective) return true;
  // Terms as large as the variation may have cancelled, and left their rounding.
  if (std::max(gain, tolerance_ * objective) <= 4 * epsilon * variation_) return true;
  return is_under_floor(gain, near_zero_share, tolerated_floor);
}

bool ExaminedPoint::is_negligible(double gain) {
  const double allowed = tolerance_ * std::abs(point_.objective);
  if (gain <= noise_ + negligible_share * allowed) return true;
  // Standard errors and roots need every digit of a small sum of squares.
  if (problem_.is(RAVINE_FIT | RAVINE_EQUATIONS)) return false;
  if (gain <= slight_share * allowed) return gain <= negligible_share * tolerance_ * bend_ahead_;
  if (moves_zeros()) return false;
  if (gain <= short_step_floor * tolerance_ * bend_ahead_) {
    return is_under_floor(gain, tolerated_floor, short_step_floor);
  }
  return is_under_floor(gain, negligible_floor, negligible_floor);
}

/// Whether the objective and the gain are within these shares of the variation along the way down.
bool ExaminedPoint::is_under_floor(double gain, double objective_share, double gain_share) {
  const double needed =
      std::max(std::abs(point_.objective) / objective_share, gain / gain_share) / tolerance_;
  // Another measurement can only lower the variation, so it is spared where this one says no.
  return needed <= variation_ahead_ && needed <= variation_ahead();
}

double ExaminedPoint::variation_ahead() {
  const bool has_a_way = best_.gain > 0 || !heading_.empty();
  if (!measured_direction_.empty() && !has_a_way) return variation_ahead_;
  Vector direction = way_down();
  if (measured_direction_.empty() || std::abs(dot(direction, measured_direction_)) < same_way) {
    measure_variation_along(std::move(direction));
  }
  return variation_ahead_;
}

bool ExaminedPoint::moves_zeros() const {
  const Vector way = best_.gain > 0 ? unit(step_between(point_.x, best_.point.x)) : heading_;
  double share = 0;
  for (std::size_t i = 0; i < way.size(); ++i) {
    if (std::abs(point_.x[i]) < small_share * magnitudes_[i]) share += way[i] * way[i];
  }
  return share > 0.5;
}

Vector ExaminedPoint::way_down() {
  if (best_.gain > 0) return unit(step_between(point_.x, best_.point.x));
  return heading_.empty() ? random_direction() : heading_;
}

/// It looks uphill first, since downhill a bound or the edge of the domain is often in the way.
void ExaminedPoint::measure_variation_along(Vector direction) {
  double variation = 0;
  bool is_on_a_spike = false;
  for (const double t : {-variation_radius, variation_radius}) {
    const Point point = problem_.evaluate(displaced(direction, t));
    if (point.failed) continue;
    variation = std::abs(point.objective - point_.objective) / (t * t);
    is_on_a_spike = std::abs(point.objective) < std::abs(point_.objective) / most_cancellation;
    if (variation > 0) break;
  }
  // Along a constraint the objective may be level, and yet bend or be a difference of large terms.
  if (problem_.constraint_count() > 0 && !is_on_a_spike) {
    variation = std::max({variation, bend_ahead_, objective_terms()});
  }
  variation_ahead_ = std::min(variation_ahead_, variation);
  measured_direction_ = std::move(direction);
}

void ExaminedPoint::note_heading(const Vector& step, double bend) {
  if (norm(step) == 0) return;
  heading_ = unit(step);
  bend_ahead_ = bend;
}

}  // namespace ravine::verdict
