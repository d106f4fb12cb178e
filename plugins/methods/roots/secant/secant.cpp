// The secant method: x ← x - r(x) / s, where s is the slope of the residual r between the last two
// points. Its order of convergence is 1.618, for one value a step.
//
// Departure: the step is halved until |r| falls. The plain method can be thrown far off by a
// slope near zero, and then come back with steps so short that they pass for convergence.
#include <cmath>
#include <ravine/plugin.hpp>
#include <utility>

#include "numerics/local/equations.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// A second point for the secant, a small share of x's size away, on whichever side has a value.
Point beside(const Problem& problem, const Point& point, double share) {
  const double step = share * magnitude(problem, point.x, 0);
  Point ahead;
  if (point.x[0] < problem.upper()[0]) ahead = problem.evaluate(problem.clamp({point.x[0] + step}));
  return ahead.failed ? problem.evaluate(problem.clamp({point.x[0] - step})) : ahead;
}

double secant_step(const Point& older, const Point& newer) {
  if (older.failed) return not_a_number;
  const double slope = (newer.residuals[0] - older.residuals[0]) / (newer.x[0] - older.x[0]);
  return -newer.residuals[0] / slope;
}

std::optional<Point> damp(const Problem& problem, const Point& from, double step) {
  if (!std::isfinite(step)) return std::nullopt;
  const double longest = 1000 * magnitude(problem, from.x, 0);
  step = problem.clamp({from.x[0] + std::clamp(step, -longest, longest)})[0] - from.x[0];
  const int halvings = is_root(problem, from) ? 1 : 30;
  for (int halving = 0; halving < halvings; ++halving, step /= 2) {
    Point trial = problem.evaluate(problem.clamp({from.x[0] + step}));
    if (trial.objective < from.objective) return trial;
  }
  return std::nullopt;
}

Ending secant(Stage& stage) {
  constexpr double first_share = 1e-2;
  constexpr double tangent_share = 1e-6;
  const Problem& problem = stage.problem();
  Point newer = stage.start();
  Point older = beside(problem, newer, first_share);
  AsymptoteWatch asymptote;
  IterationLimit limit(stage);

  while (limit.allows_another()) {
    const double step = secant_step(older, newer);
    if (has_arrived(stage, newer, Vector{std::isnan(step) ? 0 : step})) {
      return converged("the equation holds");
    }
    std::optional<Point> next = damp(problem, newer, step);
    if (!next && !is_root(problem, newer)) {
      // A long secant may slope the wrong way, and a tangent may not slope at all.
      next = damp(problem, newer, secant_step(beside(problem, newer, tangent_share), newer));
      if (!next) next = look_around(problem, newer);
    }
    if (!next) return end_at(problem, newer, "the residual has a minimum that is not zero");

    older = std::exchange(newer, std::move(*next));
    const double taken = newer.x[0] - older.x[0];
    stage.report(newer, {{"residual", newer.residuals[0]}, {"step", taken}});
    if (asymptote.sees_one(problem, newer, std::abs(taken))) return AsymptoteWatch::ending();
  }
  return limit.ending();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("secant", ravine::secant)
