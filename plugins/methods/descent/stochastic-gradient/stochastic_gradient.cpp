// Kiefer and Wolfowitz's stochastic approximation, for values that are measured with noise:
//
//   xᵢ ← xᵢ − (aᵢ / k) · (f(x + cₖeᵢ) − f(x − cₖeᵢ)) / 2cₖ,   with cₖ = c / k^⅓.
//
// The steps sum to infinity, so any distance can be covered, and Σ (aᵢ / k cₖ)² is finite, so the
// noise averages out. With Kesten's rule, a variable's k in aᵢ / k counts only the times that its
// slope changed sign: the steps stay long until it begins to hop about the minimum.
//
// The harmonic steps reach their best rate only if aᵢ is not small beside 1 / f″, so a gain that is
// not given is taken from a wide second difference, whenever k has doubled. No move is longer than
// the first step.
#include <bit>
#include <ravine/plugin.hpp>

#include "numerics/linalg/limits.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

struct Section {
  double slope = 0;
  double curvature = 0;  ///< 0 where there is a value on one side only.
};

/// Differences along each axis, as one batch. The centre stands in for a side that has no value.
std::vector<Section> sections(const Problem& problem, const Point& centre, View widths) {
  const std::size_t n = problem.size();
  std::vector<Vector> xs(2 * n, centre.x);
  for (std::size_t i = 0; i < n; ++i) {
    xs[2 * i][i] = snap(*problem.raw(), i, centre.x[i] - widths[i]);
    xs[2 * i + 1][i] = snap(*problem.raw(), i, centre.x[i] + widths[i]);
  }
  const std::vector<Point> sides = problem.evaluate(std::move(xs));

  std::vector<Section> found(n);
  for (std::size_t i = 0; i < n; ++i) {
    const Point& left = sides[2 * i].failed ? centre : sides[2 * i];
    const Point& right = sides[2 * i + 1].failed ? centre : sides[2 * i + 1];
    const auto slope = [i](const Point& a, const Point& b) {
      return (b.objective - a.objective) / (b.x[i] - a.x[i]);
    };
    if (left.x[i] < right.x[i]) found[i].slope = slope(left, right);
    if (left.x[i] < centre.x[i] && centre.x[i] < right.x[i]) {
      found[i].curvature =
          2 * (slope(centre, right) - slope(left, centre)) / (right.x[i] - left.x[i]);
    }
  }
  return found;
}

/// Sets the gain of each variable along whose axis the objective changes.
void calibrate(const Problem& problem, const Point& point, View steps, Vector& gains) {
  const std::vector<Section> wide = sections(problem, point, steps);
  for (std::size_t i = 0; i < gains.size(); ++i) {
    const double curvature = std::max(wide[i].curvature, std::abs(wide[i].slope) / (8 * steps[i]));
    if (curvature > 0) gains[i] = 2 / curvature;
  }
}

/// The point after `move`, or after a part of it if that one fails.
Point advance(const Problem& problem, const Point& point, Vector move) {
  constexpr int attempts = 20;
  for (int attempt = 0; attempt < attempts; ++attempt, move *= 0.5) {
    if (Point next = problem.evaluate(problem.clamp(point.x + move)); !next.failed) return next;
  }
  return point;
}

Ending stochastic_gradient(Stage& stage) {
  require_dense_matrices(stage, 4);
  const Problem& problem = stage.problem();
  const std::size_t n = problem.size();
  const bool uses_kesten = stage.option("kesten").flag();
  const bool is_noisy = problem.is(RAVINE_NOISY);
  const double tolerance = stage.option("tolerance").number();
  IterationLimit iterations(stage);

  Point point = stage.start();
  const Vector steps = first_steps(stage, point.x);
  Vector gains(n, stage.option("gain").number_or(0));
  Vector divisors(n, 1);
  Vector last_slopes(n);
  int calm = 0;  // Noise can make one estimate small, but hardly several in a row.
  for (std::size_t k = 1; iterations.allows_another(); ++k) {
    if (std::has_single_bit(k) && !stage.option("gain")) calibrate(problem, point, steps, gains);
    const double width = stage.option("probe").number() / std::cbrt(static_cast<double>(k));
    const std::vector<Section> local = sections(problem, point, width * steps);

    Vector undamped(n);
    Vector move(n);
    for (std::size_t i = 0; i < n; ++i) {
      if (uses_kesten ? local[i].slope * last_slopes[i] < 0 : k > 1) ++divisors[i];
      last_slopes[i] = local[i].slope;
      undamped[i] = -gains[i] * local[i].slope;
      move[i] = std::clamp(undamped[i] / divisors[i], -steps[i], steps[i]);
    }
    // The test leaves out the divisors, which would in time make any step small.
    const double remaining = relative_distance(problem, point.x, problem.clamp(point.x + undamped));
    calm = remaining <= tolerance ? calm + 1 : 0;
    point = advance(problem, point, move);
    if (is_noisy) stage.keep(candidate(point));
    stage.report(point, {{"step", norm(move)}, {"probe", width}, {"divisor", max_norm(divisors)}});
    if (calm == 3) return converged("the measured slopes vanish");
  }
  return iterations.ending();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("stochastic-gradient", ravine::stochastic_gradient)
