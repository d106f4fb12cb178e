// A step that meets the strong Wolfe conditions, for φ(t) measured downhill from the start:
//
//   sufficient decrease   φ(t) ≤ φ(0) + c₁ t φ′(0)
//   curvature             |φ′(t)| ≤ c₂ |φ′(0)|
//
// The step grows until it brackets such points, and interpolation then narrows the bracket
// (Nocedal and Wright's algorithms 3.5 and 3.6, as one loop). A slope is asked for only where the
// decrease is sufficient. At a bound, or before a point that failed, the decrease alone will do.
//
// On a problem that is no line, one such step is not a minimum. The search is then repeated from
// each new point, with the secant's step as its first trial.
#include <optional>
#include <ravine/plugin.hpp>

#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

struct Trial {
  double t = 0;
  double value = not_a_number;  ///< NaN where the point failed.
  double slope = not_a_number;  ///< NaN until it is asked for.
};

/// Where the cubic through both trials is least, as a share of the way from `low` to `high`; the
/// parabola, if `high` has no slope. Not finite if there is no such place.
double interpolate(const Trial& low, const Trial& high) {
  const double width = high.t - low.t;
  const double fall = low.slope * width;
  const double excess = high.value - low.value - fall;
  if (std::isnan(high.slope)) return -fall / (2 * excess);
  const double cubic = high.slope * width - fall - 2 * excess;
  const double square = excess - cubic;
  return -fall / (square + std::sqrt(square * square - 3 * cubic * fall));
}

class WolfeSearch {
 public:
  /// `origin` has its gradient, which is not zero.
  WolfeSearch(const Stage& stage, const Point& origin, double curvature)
      : stage_(stage),
        problem_(stage.problem()),
        decrease_(stage.option("decrease").number()),
        curvature_(curvature),
        x_(origin.x[0]),
        sign_(origin.gradient[0] < 0 ? 1 : -1),
        end_(sign_ > 0 ? problem_.upper()[0] : problem_.lower()[0]),
        room_(std::abs(end_ - x_)),
        origin_{0, origin.objective, -std::abs(origin.gradient[0])},
        low_(origin_),
        accepted_(origin) {}

  /// The accepted point, with its gradient: the origin if none is lower.
  Point run(double first_step) {
    for (double t = std::min(first_step, room_); t > 0;) {
      const Trial previous = low_;
      const bool decreased = try_step(t);
      if (decreased && is_flat(low_)) break;
      if (!high_ && low_.t >= room_) break;
      if (high_ && is_spent(*high_)) break;
      t = high_ ? narrow(*high_) : std::min(extend(previous), room_);
    }
    return accepted_;
  }

  bool met_both_conditions() const { return is_flat(low_); }

 private:
  double position(double t) const {
    return t >= room_ ? end_ : std::clamp(x_ + sign_ * t, problem_.lower()[0], problem_.upper()[0]);
  }
  bool is_flat(const Trial& trial) const {
    return std::abs(trial.slope) <= curvature_ * -origin_.slope;
  }

  /// Makes `t` one end of the bracket. True if it is the new low end.
  bool try_step(double t) {
    Point point = problem_.evaluate(Vector{position(t)});
    const bool decreased = point.objective <= origin_.value + decrease_ * t * origin_.slope &&
                           point.objective < low_.value;
    if (decreased) problem_.update(point, Want::gradient);
    const bool usable = decreased && !point.failed;
    const Trial trial{t, point.objective, usable ? sign_ * point.gradient[0] : not_a_number};
    stage_.report(point, {{"step", t}, {"slope", trial.slope}});
    if (!usable) {
      high_ = trial;
      ++setbacks_;
      return false;
    }
    if (trial.slope * (t - low_.t) >= 0) high_ = low_;
    low_ = trial;
    accepted_ = std::move(point);
    setbacks_ = 0;
    return true;
  }

  /// The next step while there is no bracket: the cubic's minimum, within limits.
  double extend(const Trial& previous) const {
    const double share = interpolate(previous, low_);
    const double growth = share > 1 ? std::clamp(share, 1.5, 20.0) : 10;
    return previous.t + growth * (low_.t - previous.t);
  }

  /// The next step inside the bracket. Each setback in a row lets it come nearer to the low end,
  /// so that a first step that is wrong by many powers of ten is soon mended.
  double narrow(const Trial& high) {
    ++narrowings_;
    const double nearest = std::pow(0.1, std::clamp(setbacks_, 1, 4));
    double share = interpolate(low_, high);
    if (!std::isfinite(share)) share = std::pow(0.5, std::clamp(setbacks_, 1, 8));
    return low_.t + std::clamp(share, nearest, 0.9) * (high.t - low_.t);
  }

  bool is_invisible(double width) const {
    return std::abs(width * low_.slope) <= resolution(problem_, low_.value);
  }

  /// Whether narrowing the bracket further is of no use.
  bool is_spent(const Trial& high) const {
    // At a kink the curvature condition is never met.
    constexpr int most_narrowings = 12;
    const bool moved = low_.value < origin_.value;
    if (moved && (std::isnan(high.value) || narrowings_ >= most_narrowings)) return true;
    if (setbacks_ > 1 && high.value == low_.value) return true;
    return is_invisible(high.t - low_.t) || position(high.t) == position(low_.t) ||
           narrowings_ >= 5 * most_narrowings;
  }

  const Stage& stage_;
  const Problem& problem_;
  double decrease_;
  double curvature_;
  double x_;
  double sign_;
  double end_;
  double room_;
  Trial origin_;
  Trial low_;                  ///< The lowest trial whose decrease is sufficient.
  std::optional<Trial> high_;  ///< The bracket's other end, on either side.
  Point accepted_;
  int setbacks_ = 0;
  int narrowings_ = 0;
};

/// A lower point on either side of one where the slope vanishes, which may be a maximum.
std::optional<Point> look_aside(const Problem& problem, const Point& point, double step) {
  const std::vector<Point> sides = problem.evaluate(
      {problem.clamp(Vector{point.x[0] - step}), problem.clamp(Vector{point.x[0] + step})});
  Point lower = std::min(sides[0], sides[1], better);
  if (better(lower, point)) problem.update(lower, Want::gradient);
  return better(lower, point) ? std::optional(lower) : std::nullopt;
}

Ending minimise(const Stage& stage, Point point, double step, double curvature) {
  const Problem& problem = stage.problem();
  const double tolerance = stage.option("tolerance").number();
  for (;;) {
    const double size = magnitude(problem, point.x, 0);
    Point next = point.gradient[0] == 0 ? point : WolfeSearch(stage, point, curvature).run(step);
    const double moved = std::abs(next.x[0] - point.x[0]);
    const double secant =
        moved * std::abs(next.gradient[0] / (next.gradient[0] - point.gradient[0]));
    step = std::isnormal(secant) ? std::min(secant, 10 * moved) : moved;
    point = std::move(next);
    if (moved > tolerance * size) continue;
    step = std::max(1e-4, tolerance) * size;
    const auto lower = look_aside(problem, point, step);
    if (!lower) return converged("no lower point lies on either side");
    point = *lower;
  }
}

Ending wolfe(Stage& stage) {
  const Problem& problem = stage.problem();
  const bool is_line = problem.is(RAVINE_LINE);
  const bool is_descent = is_line && problem.lower()[0] == 0;
  const double curvature = stage.option("curvature").number_or(is_descent ? 0.9 : 0.1);
  if (const Node decrease = stage.option("decrease"); decrease.number() >= curvature) {
    decrease.reject("`decrease` must be less than `curvature`, or no step may meet both");
  }

  const Point origin = is_line ? problem.evaluate(stage.candidates()[0].x, Want::gradient)
                               : stage.start(Want::gradient);
  if (origin.failed) return stalled("there is no slope at the start");
  const double advice = stage.candidates()[0].step;
  const double step = advice > 0 ? advice : magnitude(problem, origin.x, 0) / 4;
  if (!is_line) return minimise(stage, origin, step, curvature);
  if (origin.gradient[0] == 0) {
    look_aside(problem, origin, step);
    return converged("the slope vanishes at the start");
  }

  WolfeSearch search(stage, origin, curvature);
  if (!better(search.run(step), origin)) return stalled("no step gives a sufficient decrease");
  return converged(search.met_both_conditions() ? "the strong Wolfe conditions hold"
                                                : "the decrease is sufficient");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("wolfe", ravine::wolfe)
