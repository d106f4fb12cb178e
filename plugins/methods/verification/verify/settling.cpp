// Bringing the examined point, and the answer, exactly onto the constraints.
//
// The best point of a search is often one that leans on the feasibility tolerance. Its objective is
// too low, and its variables may be wrong by the square root of that.
#include <algorithm>
#include <cmath>

#include "examined_point.hpp"
#include "frugal.hpp"

namespace ravine::verdict {
namespace {

/// Dear derivatives are kept after a move this short, which changes them less than their errors.
constexpr double harmless_move = 1e-7;
/// A deviation that the chord method leaves is worth fresh derivatives beyond this distance.
constexpr double visible_deviation = 1e-8;
constexpr int most_newton_steps = 20;
/// The objective may rise by this multiple of what its slope explains. More is a step in it.
constexpr double price_margin = 4;

}  // namespace

bool ExaminedPoint::is_fair_price(const Point& from, const Point& to) {
  const double price = norm(gradient_) * norm(step_between(from.x, to.x));
  return tolerates(to.objective - from.objective - price_margin * price);
}

/// By the chord method. The first correction may break other constraints further, by their
/// curvature, but the later ones must close in.
Point ExaminedPoint::restored(Point point) {
  Hold hold;
  double least = largest_deviation(point, {});
  Point current = point;
  double off = least;
  for (int corrections = 0; least > 0 && corrections < most_corrections; ++corrections) {
    const std::optional<Vector> step = correction(current, hold, off);
    if (!step) break;
    current = problem_.evaluate(displaced(current.x, *step, 1));
    if (current.failed) break;
    const double before = std::exchange(off, largest_deviation(current, {}));
    if (current.feasible && off < least && is_fair_price(point, current)) {
      point = current;
      least = off;
    }
    if (off <= 4 * epsilon || (corrections > 0 && off > before / 2)) break;
  }
  return point;
}

void ExaminedPoint::move_to(Point point) {
  const double move = max_norm(step_between(point_.x, point.x));
  point_ = std::move(point);
  best_ = {point_, 0};
  measured_direction_.clear();
  variation_ahead_ = infinity;
  const bool is_dear = !problem_.has_exact_gradients() || has_sparse_constraints();
  if (move > (is_dear ? harmless_move : 4 * epsilon) && !needs_frugal_check(problem_)) {
    differentiate();
  }
  estimate_noise();
}

/// Where the tolerance is loose for a constraint, the way back is long, and the normals turn on it.
/// If Newton's method does not arrive either, the point stays where it was.
void ExaminedPoint::settle_by_newton_steps() {
  Point settled = point_;
  const double first_off = largest_deviation(point_, {});
  for (int steps = 0; steps < most_newton_steps; ++steps) {
    const double off = largest_deviation(point_, {});
    if (point_.feasible && off <= visible_deviation) break;
    Hold hold;
    const std::optional<Vector> step = correction(point_, hold, off);
    Point next = step ? problem_.evaluate(displaced(*step, 1)) : Point();
    if (next.failed) break;
    move_to(std::move(next));
  }
  const bool has_arrived = point_.feasible && largest_deviation(point_, {}) < first_off / 2;
  move_to(has_arrived && is_fair_price(settled, point_) ? restored(point_) : std::move(settled));
}

void ExaminedPoint::settle_on_constraints() {
  if (problem_.constraint_count() == 0) return;
  const Trial found = best_;  // While it was being differentiated.
  move_to(restored(point_));
  if (largest_deviation(point_, {}) > visible_deviation && !needs_frugal_check(problem_)) {
    settle_by_newton_steps();
  }

  constexpr double room_for_rounding = 1e-6;
  const double most = (1 - room_for_rounding) * problem_.tolerance();
  for (std::size_t j = 0; j < levels_.size(); ++j) {
    levels_[j] = std::clamp(point_.constraints[j], problem_.is_equality(j) ? -most : 0, most);
  }
  if (found.gain > 0) consider(found.point);
}

}  // namespace ravine::verdict
