// A simulator's outputs have few digits, so the host's difference steps would mostly measure their
// rounding. Two wider steps along each axis give the slopes, and the host's cache then gives the
// curvature along the axes for nothing. No ray is followed, and no kink is examined.
#include "frugal.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ravine::verdict {
namespace {

/// Over this radius, values with seven digits show a curvature, and a slope errs by about 1e-7.
constexpr double least_frugal_radius = 1e-3;
constexpr double most_frugal_radius = 0.05;
/// The shares of the Newton step that are tried, until one gains.
constexpr std::array frugal_lengths{1.0, 0.25};
/// Negative curvature is tried this many radii away, where it outweighs a slope's error.
constexpr double saddle_radii = 10;

/// Two steps along variable i that stay inside its bounds: one each way, if there is room.
std::array<double, 2> steps_along(const ExaminedPoint& here, std::size_t i, double radius) {
  const double x = here.point().x[i];
  const double step = radius * here.magnitudes()[i];
  if (x + step > here.problem().upper()[i]) return {-radius, -2 * radius};
  if (x - step < here.problem().lower()[i]) return {radius, 2 * radius};
  return {radius, -radius};
}

/// The weights of two points' differences from the centre, in the slope of the parabola through
/// all three. Where one has failed, the line through the other stands in.
std::array<double, 2> slope_weights(std::span<const Point> pair, std::size_t i, double centre) {
  const double a = pair[0].x[i] - centre;
  const double b = pair[1].x[i] - centre;
  if (pair[0].failed) return {0, 1 / b};
  if (pair[1].failed) return {1 / a, 0};
  return {b / (b - a) / a, a / (a - b) / b};
}

}  // namespace

double frugal_radius(const Problem& problem) {
  return std::clamp(std::cbrt(problem.precision()), least_frugal_radius, most_frugal_radius);
}

Point differentiate_frugally(ExaminedPoint& here, bool with_residuals) {
  const Problem& problem = here.problem();
  const std::size_t n = here.size();
  std::vector<Vector> xs;
  for (std::size_t i = 0; i < n; ++i) {
    if (problem.is_discrete(i)) continue;
    for (const double t : steps_along(here, i, frugal_radius(problem))) {
      xs.push_back(here.displaced(axis(n, i), t));
    }
  }
  const std::vector<Point> points = problem.evaluate(std::move(xs));

  const Point& centre = here.point();
  const Pattern pattern = problem.constraint_pattern();
  Point known = centre;
  known.gradient.assign(n, 0);
  known.packed_constraint_jacobian.assign(pattern.size(), 0);
  known.residual_jacobian = Matrix(with_residuals ? problem.residual_count() : 0, n);
  for (std::size_t i = 0, next = 0; i < n; ++i) {
    if (problem.is_discrete(i)) continue;
    const auto pair = std::span(points).subspan(std::exchange(next, next + 2), 2);
    known.failed = known.failed || (pair[0].failed && pair[1].failed);
    const std::array<double, 2> weights = slope_weights(pair, i, centre.x[i]);
    for (std::size_t side = 0; side < 2; ++side) {
      const Point& point = pair[side];
      here.consider(point);
      if (point.failed) continue;
      known.gradient[i] += weights[side] * (point.objective - centre.objective);
      for (std::size_t j = 0; j < centre.constraints.size(); ++j) {
        const std::size_t k = pattern.find(j, i);
        if (k == pattern.size()) continue;
        known.packed_constraint_jacobian[k] +=
            weights[side] * (point.constraints[j] - centre.constraints[j]);
      }
      for (std::size_t r = 0; r < known.residual_jacobian.rows(); ++r) {
        known.residual_jacobian(r, i) += weights[side] * (point.residuals[r] - centre.residuals[r]);
      }
    }
  }
  // Residuals bend far less than the sum of their squares does.
  if (!known.residual_jacobian.empty()) {
    known.gradient = 2 * transposed_times(known.residual_jacobian, centre.residuals);
  }
  return known;
}

void examine_frugally(Evidence& evidence, const ActiveSet& active_set) {
  ExaminedPoint& here = evidence.here;
  const Curvature& model = evidence.model;
  here.note_variation(model.stiffest() / 2);
  const NewtonStep newton = newton_step_of(here, active_set, model);
  const double predicted = evidence.predicted_reduction = newton.predicted_reduction;
  here.note_heading(newton.step, newton.bend);
  for (const double t : frugal_lengths) {
    if (here.is_negligible(predicted)) break;
    const double gain = here.attempt(here.displaced(newton.step, t), active_set.onto()).gain;
    evidence.credit(gain, Cause::slope);
    evidence.fulfilled = t == 1 && std::abs(gain - predicted) <= prediction_error * predicted;
    if (gain > here.noise()) break;
  }
  for (const double side : {1.0, -1.0}) {
    if (!model.curves_down() || evidence.is_conclusive()) break;
    const double t = side * saddle_radii * model.radius;
    evidence.credit(
        here.attempt(here.displaced(model.modes[0].direction, t), active_set.parallel()).gain,
        Cause::saddle);
  }
}

}  // namespace ravine::verdict
